//! What running a command costs, and tables of such costs.

use std::process::Command;

use crate::Result;
use crate::bench::quartiles;

#[derive(Clone, Copy)]
pub struct Cost {
    cpu_seconds: f64,
    wall_seconds: f64,
    /// Of the largest process.
    peak_megabytes: f64,
}

/// Runs a command that has to succeed.
#[cfg(unix)]
pub fn of(command: &mut Command) -> Result<Cost> {
    let start = std::time::Instant::now();
    let process = command.spawn()?.id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: `rusage` holds only numbers, and both pointers are to live variables.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(process, &mut status, 0, &mut usage), usage)
    };
    if waited != process || status != 0 {
        return Err(format!("{command:?} failed").into());
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let unit = if cfg!(target_os = "macos") {
        1.0
    } else {
        1024.0
    };
    Ok(Cost {
        cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
        wall_seconds: start.elapsed().as_secs_f64(),
        peak_megabytes: usage.ru_maxrss as f64 * unit / 1e6,
    })
}

#[cfg(not(unix))]
pub fn of(_: &mut Command) -> Result<Cost> {
    Err("this benchmark needs Unix".into())
}

/// Measures the rows in turns, so that a drift in the machine's speed touches all of them.
pub fn print_table<const N: usize>(
    title: &str,
    rounds: u32,
    labels: [&str; N],
    mut measure: impl FnMut(usize) -> Result<Cost>,
) -> Result {
    let mut rows = labels.map(|_| Vec::new());
    for _ in 0..rounds {
        for (index, row) in rows.iter_mut().enumerate() {
            row.push(measure(index)?);
        }
    }
    let figures: [fn(&Cost) -> f64; 3] = [
        |it| it.cpu_seconds,
        |it| it.wall_seconds,
        |it| it.peak_megabytes,
    ];
    let medians =
        rows.map(|row| figures.map(|figure| quartiles(row.iter().map(figure).collect())[1]));
    println!(
        "\n{title:32}{:>17}{:>17}{:>17}",
        "CPU s", "wall s", "peak MB"
    );
    for (label, row) in labels.iter().zip(medians) {
        let cells = (row.iter().zip(medians[0]))
            .map(|(figure, first)| format!("{figure:9.2} ({:5.2})", figure / first));
        println!("{label:32}{}", cells.collect::<String>());
    }
    Ok(())
}
