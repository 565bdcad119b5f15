//! What the functions of the C standard library and POSIX, and the compiler's builtins, do with
//! their arguments. One that is not here may do anything.

use Amount::*;
use Role::*;

/// How much memory is behind an argument. The numbers are the positions of other arguments.
#[derive(Clone, Copy, PartialEq)]
pub enum Amount {
    Bytes(usize),
    Items(usize, usize),
    /// Up to a terminator.
    Text,
    /// Up to a terminator, or that many bytes if they come first.
    TextWithin(usize),
    /// As long as that string.
    Like(usize),
    /// One of what it points at, unless it is null.
    Object,
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A number, or a pointer that is not followed.
    Value,
    Reads(Amount),
    Writes(Amount),
    /// Is given a pointer into the first argument.
    End,
    Frees,
    /// A `va_list` that is made to lead to the caller's own `...`.
    Starts,
    Format,
    /// After a format: a string is read, and `%n` writes an integer.
    Printed,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Gives {
    Other,
    /// The first argument, or a pointer into it.
    First,
    /// New memory, whose size is the product of the arguments that are numbers.
    Memory,
    /// The same, with no way to say that there is not enough.
    Stack,
    /// The length of the first argument.
    Length,
    /// It does not return, as the program has found a fault.
    Nothing,
    /// It goes on somewhere else, or ends the process in good order.
    Elsewhere,
}

#[derive(Clone, Copy)]
pub struct Known {
    /// The last stands for any that follow.
    roles: &'static [Role],
    pub gives: Gives,
}

const TEXT: Role = Reads(Text);
const OBJECT: Role = Writes(Object);
const COPY: &[Role] = &[Writes(Bytes(2)), Reads(Bytes(2)), Value];

#[rustfmt::skip]
const FUNCTIONS: &[(&str, &[Role], Gives)] = &[
    ("memcpy memmove mempcpy", COPY, Gives::First),
    ("memset", &[Writes(Bytes(2)), Value], Gives::First),
    ("bzero explicit_bzero getentropy getrandom arc4random_buf", &[Writes(Bytes(1)), Value], Gives::Other),
    ("memcmp bcmp", &[Reads(Bytes(2)), Reads(Bytes(2)), Value], Gives::Other),
    ("memchr memrchr", &[Reads(TextWithin(2)), Value], Gives::First),
    ("strlen", &[TEXT], Gives::Length),
    ("strnlen", &[Reads(TextWithin(1)), Value], Gives::Other),
    ("strcmp strcasecmp strcoll strspn strcspn strdup atoi atol atoll atof puts perror getenv fopen \
      remove rename unlink", &[TEXT], Gives::Other),
    ("strndup", &[Reads(TextWithin(1)), Value], Gives::Other),
    ("strncmp strncasecmp", &[Reads(TextWithin(2)), Reads(TextWithin(2)), Value], Gives::Other),
    ("strchr strrchr", &[TEXT, Value], Gives::First),
    ("strstr strpbrk", &[TEXT], Gives::First),
    ("strcpy stpcpy", &[Writes(Like(1)), TEXT], Gives::First),
    ("strncpy", &[Writes(Bytes(2)), Reads(TextWithin(2)), Value], Gives::First),
    ("strcat", &[Writes(Unknown), TEXT], Gives::First),
    ("strncat", &[Writes(Unknown), Reads(TextWithin(2)), Value], Gives::First),
    ("strtol strtoll strtoul strtoull strtoimax strtoumax strtod strtof strtold", &[TEXT, End, Value], Gives::Other),
    ("malloc calloc", &[Value], Gives::Memory),
    ("alloca", &[Value], Gives::Stack),
    ("realloc", &[Frees, Value], Gives::Memory),
    ("free", &[Frees], Gives::Other),
    ("va_start c23_va_start", &[Starts, Value], Gives::Other),
    ("va_end", &[Value], Gives::Other),
    ("printf vprintf", &[Format, Printed], Gives::Other),
    ("fprintf vfprintf", &[OBJECT, Format, Printed], Gives::Other),
    ("sprintf vsprintf", &[Writes(Unknown), Format, Printed], Gives::Other),
    ("snprintf vsnprintf", &[Writes(Bytes(1)), Value, Format, Printed], Gives::Other),
    ("sscanf", &[TEXT, Format, Writes(Unknown)], Gives::Other),
    ("fscanf", &[OBJECT, Format, Writes(Unknown)], Gives::Other),
    ("fputs", &[TEXT, OBJECT], Gives::Other),
    ("fgets", &[Writes(Bytes(1)), Value, OBJECT], Gives::First),
    ("fread", &[Writes(Items(1, 2)), Value, Value, OBJECT], Gives::Other),
    ("fwrite", &[Reads(Items(1, 2)), Value, Value, OBJECT], Gives::Other),
    ("read pread recv", &[Value, Writes(Bytes(2)), Value], Gives::Other),
    ("write pwrite send", &[Value, Reads(Bytes(2)), Value], Gives::Other),
    ("open access mkdir", &[TEXT, Value], Gives::Other),
    ("stat lstat", &[TEXT, OBJECT], Gives::Other),
    ("fputc putc fgetc getc ungetc fflush fseek ftell rewind feof ferror fileno fstat time \
      clock_gettime gettimeofday frexp frexpf modf modff add_overflow sub_overflow mul_overflow",
        &[OBJECT], Gives::Other),
    ("expect assume_aligned", &[Value], Gives::First),
    ("prefetch constant_p object_size dynamic_object_size", &[Value], Gives::Other),
    ("abort trap __assert_fail __assert_rtn __assert _assert _wassert",
        &[Value], Gives::Nothing),
    ("exit _Exit _exit quick_exit longjmp _longjmp siglongjmp", &[OBJECT], Gives::Elsewhere),
];

/// The builtins behind the intrinsics of each processor, which at most load and store.
const VECTOR_PREFIXES: [&str; 3] = ["ia32_", "neon_", "wasm_"];

pub fn known(name: &str) -> Option<Known> {
    let builtin = name.strip_prefix("__builtin_");
    if builtin.is_some_and(|it| VECTOR_PREFIXES.iter().any(|prefix| it.starts_with(prefix))) {
        let writes = !["load", "lddqu", "gather", "vld"]
            .iter()
            .any(|it| name.contains(it));
        return Some(Known {
            roles: if writes {
                &[Writes(Unknown)]
            } else {
                &[Reads(Unknown)]
            },
            gives: Gives::Other,
        });
    }
    // A fortified header turns `memcpy` into `__builtin___memcpy_chk`, with one more argument.
    let fortified = builtin.and_then(|it| it.strip_prefix("__")?.strip_suffix("_chk"));
    let name = (fortified.filter(|it| !it.contains("printf")).or(builtin)).unwrap_or(name);
    let mut functions = FUNCTIONS.iter();
    let &(_, roles, gives) = functions.find(|it| it.0.split(' ').any(|known| known == name))?;
    Some(Known { roles, gives })
}

impl Known {
    pub fn role(self, position: usize) -> Role {
        self.roles[position.min(self.roles.len() - 1)]
    }
}

/// Whether it has state of its own that two threads must not use at once.
pub fn has_state(name: &str) -> bool {
    const NAMES: &str = "asctime basename crypt ctime dirname drand48 ecvt fcvt gcvt getenv getgrgid \
        getgrnam gethostbyname getlogin getopt getpwnam getpwuid gmtime hcreate hdestroy hsearch \
        inet_ntoa lgamma localeconv localtime lrand48 mblen mbtowc mrand48 nl_langinfo putenv rand \
        readdir setenv setlocale srand srand48 strerror strsignal strtok tmpnam ttyname unsetenv wctomb";
    NAMES.split(' ').any(|it| it == name)
}

/// Whether it returns only once another thread has called something.
pub fn waits(name: &str) -> bool {
    const NAMES: &str = "cnd_timedwait cnd_wait pthread_barrier_wait pthread_cond_timedwait \
        pthread_cond_wait sem_timedwait sem_wait";
    NAMES.split(' ').any(|it| it == name)
}
