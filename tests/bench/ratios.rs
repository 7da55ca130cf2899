//! Times whole processes against their peers, in alternation, and prints the ratios of the medians.
//!
//! `cargo bench -- peers` or `-- scaling` runs one part. It needs xmllint, sqlite3 and GNU time.

mod workload;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use workload::{Shape, generate};

const MEBIBYTE: f64 = (1 << 20) as f64;

/// One for each writer. All but the last are read too.
const SUFFIXES: [&str; 9] =
    ["pdx", "836.zip", "2549", "2549.sqlite", "json", "csv", "xlsx", "stp", "html"];

/// The cost of one process.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: f64,
}

/// The folder that every command runs in. Each command writes under `out`, if it writes.
struct Bench(PathBuf);

impl Bench {
    fn run(&self, command: &str) -> Result<Cost> {
        let out = self.0.join("out");
        _ = fs::remove_dir_all(&out);
        fs::create_dir(&out)?;
        // Otherwise one command would pay for writing the last one's output to the disk.
        Command::new("sync").status()?;
        let words = command.split(' ');
        let words = words.map(|it| if it == "cmconv" { env!("CARGO_BIN_EXE_cmconv") } else { it });
        let mut timed = Command::new("time");
        timed.args(["-f", "%M", "-o", "memory"]).args(words).current_dir(&self.0);
        let start = Instant::now();
        let output = timed.stdin(Stdio::null()).output().context("GNU time is needed")?;
        let seconds = start.elapsed().as_secs_f64();
        ensure!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
        let kibibytes: f64 = fs::read_to_string(self.0.join("memory"))?.trim().parse()?;
        Ok(Cost { seconds, mebibytes: kibibytes / 1024.0 })
    }

    /// The median cost of each of two commands.
    fn compare(&self, commands: [&str; 2], rounds: usize) -> Result<[Cost; 2]> {
        let mut costs = [Vec::new(), Vec::new()];
        for side in (0..2 * rounds).map(|turn| turn % 2) {
            costs[side].push(self.run(commands[side])?);
        }
        Ok(costs.map(|costs| {
            let median = |measure: fn(&Cost) -> f64| {
                let mut values: Vec<_> = costs.iter().map(measure).collect();
                values.sort_by(f64::total_cmp);
                values[values.len() / 2]
            };
            Cost { seconds: median(|it| it.seconds), mebibytes: median(|it| it.mebibytes) }
        }))
    }

    fn peers(&self) -> Result<()> {
        generate(Shape::Products(200), &self.0.join("a.xml"))?;
        generate(Shape::Files(64, 16 << 20), &self.0.join("files.pdx"))?;
        fs::create_dir(self.0.join("batch"))?;
        generate(Shape::Products(1), &self.0.join("small.xml"))?;
        for at in 0..1_000 {
            fs::copy(self.0.join("small.xml"), self.0.join(format!("batch/{at}.pdx.xml")))?;
        }
        self.run("cmconv convert a.xml -o a.2549")?;
        fs::write(self.0.join("import.sql"), import_script(&self.0.join("a.2549"))?)?;

        let size = fs::metadata(self.0.join("a.xml"))?.len() as f64 / MEBIBYTE;
        println!("a.xml is {size:.0} MiB.\n");
        println!("| job | seconds | peer | seconds | times as fast | memory, in sizes of a.xml |");
        println!("| --- | --- | --- | --- | --- | --- |");
        let rewrite = "xmllint --output out/b.xml a.xml";
        let batch = "cmconv convert batch --to eia836 --out-dir out --jobs";
        for (ours, peer) in [
            ("cmconv validate a.xml", "xmllint --noout --valid --stream a.xml"),
            ("cmconv convert a.xml -o out/b.pdx.xml", rewrite),
            ("cmconv convert a.xml -o out/b.836.xml", rewrite),
            ("cmconv convert a.xml -o out/b.2549", rewrite),
            ("cmconv validate a.2549", "sqlite3 -init import.sql out/b.db .quit"),
            (&format!("{batch} 2"), &format!("{batch} 1")),
            ("cmconv convert files.pdx -o out/b.pdx", "cp --reflink=never files.pdx out/b.pdx"),
        ] {
            let [we, they] = self.compare([ours, peer], 7)?;
            let (speed, memory) = (they.seconds / we.seconds, we.mebibytes / size);
            let (we, they) = (we.seconds, they.seconds);
            println!("| `{ours}` | {we:.2} | `{peer}` | {they:.2} | {speed:.2} | {memory:.2} |");
        }
        Ok(())
    }

    fn scaling(&self) -> Result<()> {
        println!("\nTen times the input takes this many times the time / the memory.\n");
        println!("| format | workload | writing it from PDX | validating it |");
        println!("| --- | --- | --- | --- |");
        for (workload, shapes) in [
            ("200 to 2,000 products", [200, 2_000].map(Shape::Products)),
            ("10,000 to 100,000 lines", [10_000, 100_000].map(Shape::Lines)),
            ("5,000 to 50,000 files", [5_000, 50_000].map(|count| Shape::Files(count, 100))),
        ] {
            let sizes = ["small", "large"];
            for (name, shape) in sizes.into_iter().zip(shapes) {
                generate(shape, &self.0.join(name))?;
            }
            for suffix in SUFFIXES {
                let growth = |commands: [String; 2]| -> Result<String> {
                    let [small, large] =
                        self.compare(commands.each_ref().map(String::as_str), 3)?;
                    let time = large.seconds / small.seconds;
                    Ok(format!("{time:.1} / {:.1}", large.mebibytes / small.mebibytes))
                };
                let writing =
                    growth(sizes.map(|it| format!("cmconv convert {it} -o out/b.{suffix}")))?;
                let mut reading = String::new();
                if suffix != "html" {
                    for name in sizes {
                        self.run(&format!("cmconv convert {name} -o {name}.{suffix} --force"))?;
                    }
                    reading = growth(sizes.map(|it| format!("cmconv validate {it}.{suffix}")))?;
                }
                println!("| `.{suffix}` | {workload} | {writing} | {reading} |");
            }
        }
        Ok(())
    }
}

/// The commands with which sqlite3 loads each file of a dump into a table.
fn import_script(dump: &Path) -> Result<String> {
    let mut script = String::new();
    for (table, entry) in fs::read_dir(dump)?.enumerate() {
        script += &format!(".import --csv '{}' t{table}\n", entry?.path().display());
    }
    Ok(script)
}

fn main() -> Result<()> {
    let parts: Vec<_> = std::env::args().skip(1).filter(|it| !it.starts_with('-')).collect();
    let wants = |part: &str| parts.is_empty() || parts.iter().any(|it| it == part);
    let folder = tempfile::tempdir()?;
    let bench = Bench(folder.path().into());
    if wants("peers") {
        bench.peers()?;
    }
    if wants("scaling") {
        bench.scaling()?;
    }
    Ok(())
}
