//! What the options of GCC, Clang and Microsoft's compiler do to the meaning of C.

#[derive(Clone, Copy)]
pub enum Meaning {
    /// It changes nothing of what the C means.
    Harmless,
    /// The translator honours it as it is.
    Kept,
    /// The translator honours it under this name, with the operand joined.
    Becomes(&'static str),
    Define,
    Undefine,
    /// `-I`.
    Include,
    /// This flag, and a folder.
    Folder(&'static str),
    /// This flag, and a header that is read before the source.
    Header(&'static str),
    /// Its operand is more options, for the preprocessor. `true` if commas separate them.
    Forwards(bool),
    /// It chooses the machine, which Cargo's target does for us.
    Target,
    Unknown,
}

use Meaning::*;

/// Each has names, separated by spaces. One that ends in `*` is the start of an option, and the rest
/// is its operand. With `+` the operand may be the next word instead. The first match counts.
type Table = [(Meaning, &'static str)];

pub const GNU: &Table = &[
    (
        Unknown,
        "-I- -Ofast -iprefix+ -iwithprefixbefore+ -iwithprefix+ -iwithsysroot+ -ivfsoverlay+ \
               -imultilib+ -iframework+ -isystem-after+ -mllvm+ -F+ -B+ -A+",
    ),
    (Forwards(true), "-Wp,*"),
    (Forwards(false), "-Xpreprocessor+ -Xclang+"),
    // Only the compiler that made it can read a precompiled header, and its text is given too.
    (Harmless, "-include-pch+ -fpch-* -fno-pch-*"),
    (Define, "-D+ --define-macro=* --define-macro+"),
    (Undefine, "-U+ --undefine-macro=* --undefine-macro+"),
    (
        Folder("-idirafter"),
        "-idirafter+ --include-directory-after=* --include-directory-after+",
    ),
    (Include, "-I+ --include-directory=* --include-directory+"),
    (Folder("-iquote"), "-iquote+"),
    (Folder("-isystem"), "-isystem+"),
    (Folder("-isysroot"), "-isysroot+"),
    (Folder("--sysroot="), "--sysroot=* --sysroot+"),
    (Folder("--embed-dir="), "--embed-dir=*"),
    (Header("-include"), "-include+ --include=* --include+"),
    (Header("-imacros"), "-imacros+ --imacros=* --imacros+"),
    (Becomes("-std="), "-std=* --std=* --std+"),
    (
        Target,
        "--target=* -target+ -arch+ -m16 -m32 -m64 -mx32 -mabi=* -march=native -mcpu=* -mfpu=* \
              -mfloat-abi=* -mthumb -marm -mbig-endian -mlittle-endian",
    ),
    (
        Harmless,
        "-c -S -o+ -x+ -- -pipe -v -w -W* -pedantic* -O* -g* -M -MM -MD -MMD -MP -MG -MF+ -MT+ \
                -MQ+ -MJ+ -l+ -L+ -Xlinker+ -Xassembler+ -s -shared -static -pie -no-pie -rdynamic \
                -nostdlib -pg --coverage --param+ -save-temps* -Qunused-arguments --driver-mode=* \
                --serialize-diagnostics+ -mtune=* -mbranch-protection=* -mno-red-zone \
                -momit-leaf-frame-pointer -mno-omit-leaf-frame-pointer -mmacosx-version-min=* \
                -ffp-contract=off -fno-fast-math -finput-charset=UTF-8 -finput-charset=utf-8 \
                -fexec-charset=UTF-8 -fexec-charset=utf-8",
    ),
    // What `-fname` does, `-fno-name` undoes, so these stand for both, and likewise for `-m`.
    (
        Harmless,
        "-fPIC -fpic -fPIE -fpie -fplt -flto* -ffat-lto-objects -fuse-* -fvisibility* \
                -fsemantic-interposition -fdiagnostics-* -fcolor-diagnostics -fansi-escape-codes \
                -fmessage-length=* -fmax-errors=* -ferror-limit=* -fstack-* -fcf-protection* \
                -fomit-frame-pointer -ffunction-sections -fdata-sections -fexceptions -fident \
                -fasynchronous-unwind-tables -funwind-tables -funroll-* -finline-* -finline -ftree-* \
                -fvectorize -fslp-vectorize -falign-* -fprofile-* -ftest-coverage -fcoverage-* \
                -fdebug-* -ffile-prefix-map=* -fmacro-prefix-map=* -fstandalone-debug \
                -foptimize-sibling-calls -fmath-errno -ftrapping-math",
    ),
    (
        Kept,
        "-ansi --ansi -trigraphs -ftrigraphs -undef -nostdinc -pthread -fsigned-char -funsigned-char \
            -fwrapv -fstrict-overflow -fstrict-aliasing -fdelete-null-pointer-checks \
            -fshort-enums -fshort-wchar -fpack-struct* -ffreestanding -fhosted -fbuiltin* -fcommon \
            -fgnu89-inline -fasm -fms-extensions -fdollars-in-identifiers -fstrict-flex-arrays* \
            -fexec-charset=* -finput-charset=* -mms-bitfields",
    ),
    // These define macros, by which the C chooses its code.
    (
        Kept,
        "-march=* -mmmx -msse* -mssse3 -mavx* -mbmi* -madx -maes -mvaes -msha -mgfni -mpclmul \
            -mvpclmulqdq -mfma -mf16c -mpopcnt -mlzcnt -mmovbe -mcrc32 -mrdrnd -mrdseed -mxsave*",
    ),
];

/// These start with `/` or `-`.
pub const CL: &Table = &[
    (Define, "D+"),
    (Undefine, "U+"),
    (Include, "I+"),
    (Folder("-isystem"), "external:I+ imsvc+"),
    (Header("-include"), "FI+"),
    (Forwards(false), "clang:*"),
    (Becomes("-funsigned-char"), "J"),
    (Becomes("-fpack-struct"), "Zp"),
    (Becomes("-fpack-struct="), "Zp*"),
    (Harmless, "std:c++*"),
    (Becomes("-std=c2x"), "std:clatest"),
    (Becomes("-std="), "std:*"),
    (Becomes("-D_DEBUG"), "MDd MTd LDd"),
    (Unknown, "Wp,*"),
    (
        Harmless,
        "c nologo TC W* w* external:W* O* Z7 Zi ZI Fo* Fd* Fp* FS FC MD MT MP* EH* RTC* GS* GL* \
                GR* Gd Gy* Gw* Gm* Yu* Yc* sdl* bigobj utf-8 showIncludes diagnostics:* errorReport:* \
                fp:precise Zc:inline Zc:forScope Zc:wchar_t",
    ),
];

/// The meaning of an option, and its operand. That is `None` if it is the next word.
pub fn look_up<'w>(table: &Table, word: &'w str) -> Option<(Meaning, Option<&'w str>)> {
    let positive = word.replacen("-fno-", "-f", 1).replacen("-mno-", "-m", 1);
    let matches = |name: &str| match name.strip_suffix(['*', '+']) {
        Some(start) if word == start && name.ends_with('+') => Some(None),
        Some(start) => (word.strip_prefix(start))
            .or(positive.starts_with(start).then_some(""))
            .map(Some),
        None => (word == name || positive == name).then_some(Some("")),
    };
    let mut rows = table.iter();
    rows.find_map(|(meaning, names)| Some((*meaning, names.split(' ').find_map(matches)?)))
}
