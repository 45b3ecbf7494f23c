//! Time and peak memory of reading and writing each format, at 1 and 10 million triangles or at the millions given.
//!
//! Each reading runs in a process of its own, so that its peak is its own. Memory is measured on Linux only.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use tracestitch_formats::Triangles;
use tracestitch_model::language::path_text;
use tracestitch_model::{Command, Session};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let millions = match &arguments[..] {
        [flag, file] if flag == "--file" => return read_and_write(file.as_ref()),
        [] => vec![1.0, 10.0],
        given => given.iter().map(|text| text.parse()).collect::<Result<_, _>>()?,
    };
    println!("| Triangles | Format | File, MB | Read, s | Peak, MB | Write, s |\n|{}", " --- |".repeat(6));
    for million in millions {
        let folder = tempfile::tempdir()?;
        let mut from = folder.path().join("a.ply");
        tracestitch_formats::write(&from, &terrain(million * 1e6))?;
        for format in ["ply", "off", "obj", "stl", "stitch"] {
            let path = from.with_extension(format);
            if path != from {
                tracestitch_model::convert(&from, &path)?;
                std::fs::remove_file(std::mem::replace(&mut from, path))?;
            }
            let output = std::process::Command::new(std::env::current_exe()?).arg("--file").arg(&from).output()?;
            let (size, figures) = (from.metadata()?.len() / 1_000_000, [output.stdout, output.stderr].concat());
            print!("| {million} million | {format} | {size} | {}", String::from_utf8(figures)?);
        }
    }
    Ok(())
}

fn read_and_write(path: &Path) -> Result<(), Box<dyn Error>> {
    let (mut session, start) = (Session::default(), Instant::now());
    session.run(&Command::for_file(path))?;
    let read = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
    let peak = peak.map_or("?".into(), |kibibytes: u64| (kibibytes * 1024 / 1_000_000).to_string());
    let line = if session.path().is_some() { "save".into() } else { format!("export {} a", path_text(path)) };
    let start = Instant::now();
    session.run_line(&line)?;
    println!("{read:.2} | {peak} | {:.2} |", start.elapsed().as_secs_f64());
    Ok(())
}

/// A wavy square, with heights in six decimals as a scanner writes them.
fn terrain(triangles: f64) -> Triangles {
    let side = (triangles / 2.0).sqrt().round() as u32 + 1;
    let point = |at: u32| {
        let [x, y] = [at % side, at / side].map(|step| f64::from(step) / 10.0);
        [x, y, (x.sin() * y.cos() * 1e6).round() / 1e6]
    };
    let cells = (0..side * (side - 1)).filter(|at| at % side != side - 1);
    Triangles {
        positions: (0..side * side).map(point).collect(),
        triangles: cells.flat_map(|at| [[at, at + 1, at + side], [at + side + 1, at + side, at + 1]]).collect(),
    }
}
