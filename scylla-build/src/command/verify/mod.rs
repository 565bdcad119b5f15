//! `verify`: runs the user's C and its translation on the same inputs.
//!
//! Each call is a process of its own, so that a crash or a global cannot reach the next. The C is
//! built to trap on undefined behaviour, and an input on which it does not finish proves nothing.

mod drivers;
mod inputs;
mod process;
mod signature;
mod values;
mod verdict;

use std::collections::BTreeMap;

use super::arguments::Verify;
use super::package::Package;
use super::project::{self, Project};
use super::shell::Shell;
use super::{Failure, Outcome, counted};
use crate::diagnostic::Diagnostic;
use crate::generated::GeneratedRust;
use crate::library::{Library, NamePattern};
use drivers::Drivers;
use inputs::Inputs;
use process::Ending;
use signature::Signature;
use verdict::{Difference, Finding, Verdict};

/// After this many inputs on which the C runs too long, a function is given no more.
const MOST_TIMEOUTS: u32 = 3;

pub fn run(options: &Verify, package: &Package, shell: &Shell) -> Outcome {
    let (project, libraries) = Project::select(&options.selection, package, shell)?;
    if project.setting.target != project::host()? {
        return Err(Failure::Unusable(Diagnostic::error(
            format!(
                "this machine cannot run programs for {}",
                project.setting.target
            ),
            "add `--target host-tuple`, or run the command on such a machine",
        )));
    }
    let mut verdicts = Vec::new();
    for mut library in libraries {
        verdicts.extend(verify(&mut library, &project, package, options, shell)?);
    }
    conclude(&verdicts, options, shell)
}

/// Reports each verdict as it comes.
fn verify(
    library: &mut Library,
    project: &Project,
    package: &Package,
    options: &Verify,
    shell: &Shell,
) -> Outcome<Vec<Verdict>> {
    let (candidates, translation) = select(project, library, options)?;
    let runnable: Vec<_> = candidates.values().flatten().collect();
    let (target, subject) = (
        &project.setting.target,
        format!("{} as C and as Rust", library.name),
    );
    let build = || Drivers::build(library, &translation, &runnable, target, package);
    let drivers = (!runnable.is_empty()).then(|| shell.progress("Compiling", &subject, build));
    let drivers = drivers.transpose()?;
    let (mut verdicts, mut index) = (Vec::new(), 0);
    for (name, candidate) in &candidates {
        let finding = match candidate {
            Ok(signature) => {
                let drivers = drivers
                    .as_ref()
                    .expect("they are built if anything can run");
                let finding = compare(drivers, index, signature, options)?;
                index += 1;
                finding
            }
            Err(because) => Finding::Skipped {
                because: because.clone(),
            },
        };
        let verdict = verdicts.push_mut(Verdict {
            library: library.name.clone(),
            function: name.clone(),
            finding,
        });
        shell.report("verify", verdict);
    }
    Ok(verdicts)
}

/// Each public function that is asked for, or why it is skipped.
type Candidates = BTreeMap<String, Result<Signature, String>>;

fn select(
    project: &Project,
    library: &mut Library,
    options: &Verify,
) -> Outcome<(Candidates, GeneratedRust)> {
    let is_wanted = |name: &String| {
        options.functions.is_empty() || options.functions.iter().any(|it| it.matches(name))
    };
    let examine = |library: &Library| {
        let examined = project.examine(library, &|ast, plan, sources| {
            signature::of_api(library, ast, plan, sources)
        })?;
        let (translation, _) = project.insist(examined.attempt)?;
        Ok::<_, Failure>((
            examined.studied.unwrap_or_default(),
            examined.functions,
            translation,
        ))
    };
    let (mut candidates, functions, mut translation) = examine(library)?;
    for function in functions.into_iter().filter(|it| it.is_public) {
        let candidate = candidates.entry(function.declaration.name);
        candidate.or_insert_with(|| Err("it stays in C".into()));
    }
    candidates.retain(|name, _| is_wanted(name));
    // Untranslated code could do anything with a made-up input, and cannot be linked from here.
    let literal = |name| glob::Pattern::new(&glob::Pattern::escape(name)).ok();
    let runnable = candidates.iter().filter(|(_, it)| it.is_ok());
    let patterns = runnable.filter_map(|(name, _)| literal(name));
    let span = library.span;
    let api: Vec<_> = patterns
        .map(|pattern| NamePattern { pattern, span })
        .collect();
    let has_boundary = !library.boundary.is_empty() || translation.c_half.is_some();
    if has_boundary && !api.is_empty() {
        library.api = Some(api);
        library.boundary.expose.clear();
        let (narrowed, _, alone) = examine(library)?;
        candidates.extend(narrowed);
        translation = alone;
    }
    Ok((candidates, translation.rust))
}

fn compare(
    drivers: &Drivers,
    index: usize,
    signature: &Signature,
    options: &Verify,
) -> Result<Finding, Diagnostic> {
    let mut inputs = Inputs::new(signature, options.seed);
    let (mut compared, mut discarded, mut timeouts) = (0, 0, 0);
    let cases = if signature.parameters.is_empty() {
        1
    } else {
        options.cases
    };
    for case in 0..cases {
        let Some(arguments) = inputs.generate(case, timeouts > 0) else {
            continue;
        };
        let input = values::encode(&arguments);
        match drivers.run_c(index, &input)? {
            Ending::Finished(expected) => {
                let actual = drivers.run_rust(index, &input)?;
                if let Some(difference) =
                    Difference::find(signature, &arguments, &expected, &actual)
                {
                    return Ok(Finding::Differs(difference));
                }
                compared += 1;
            }
            Ending::Failed(_) => discarded += 1,
            Ending::TimedOut => (discarded, timeouts) = (discarded + 1, timeouts + 1),
        }
        if timeouts == MOST_TIMEOUTS {
            break;
        }
    }
    let because = match (compared, discarded) {
        (0, 0) => "its buffers would be too long",
        (0, _) => "its C finished without undefined behaviour on no input",
        _ => {
            return Ok(Finding::Agrees {
                compared,
                discarded,
                unmeasured: signature.unmeasured(),
            });
        }
    };
    Ok(Finding::Skipped {
        because: because.into(),
    })
}

fn conclude(verdicts: &[Verdict], options: &Verify, shell: &Shell) -> Outcome {
    let count =
        |is_it: fn(&Finding) -> bool| verdicts.iter().filter(|it| is_it(&it.finding)).count();
    let agreed = count(|it| matches!(it, Finding::Agrees { .. }));
    let differed = count(|it| matches!(it, Finding::Differs(_)));
    let mut patterns = options.functions.iter();
    if let Some(unmatched) =
        patterns.find(|it| !verdicts.iter().any(|verdict| it.matches(&verdict.function)))
    {
        return Err(Failure::Unusable(Diagnostic::error(
            format!("`{unmatched}` matches no public function"),
            "name a function of `api`, or leave the names out to verify all",
        )));
    }
    let skipped = verdicts.len() - agreed - differed;
    let all = counted(verdicts.len(), "function");
    shell.status(
        "Finished",
        &format!("{all}: {agreed} agreed, {differed} differed, {skipped} skipped"),
    );
    match (agreed, differed) {
        (_, 1..) => Err(Failure::Found),
        (0, _) => Err(Failure::Unusable(Diagnostic::error(
            "no function could be compared",
            "add to `api` a C function of numbers and buffers that calls these",
        ))),
        _ => Ok(()),
    }
}
