//! Every experiment at a tiny size, from measurement to report.

use std::fs;
use std::path::Path;

use cantle_experiments::{EXPERIMENTS, Size, write_report};

fn run_all() -> tempfile::TempDir {
    let root = tempfile::tempdir().unwrap();
    for experiment in &EXPERIMENTS {
        experiment.run(root.path(), Size::Tiny).unwrap();
    }
    root
}

fn data_without_timings(root: &Path, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_path(root.join(format!("paper/data/{name}.csv"))).unwrap();
    let header = reader.headers().unwrap().clone();
    let mut cells = Vec::new();
    for record in reader.records().map(Result::unwrap) {
        let untimed = header.iter().zip(&record).filter(|(column, _)| *column != "seconds");
        cells.extend(untimed.map(|(_, cell)| cell.to_owned()));
    }
    cells
}

#[test]
fn a_second_run_gives_the_same_data() {
    let (first, second) = (run_all(), run_all());
    for name in EXPERIMENTS.iter().map(|experiment| experiment.name) {
        assert_eq!(
            data_without_timings(first.path(), name),
            data_without_timings(second.path(), name),
            "{name}"
        );
    }
}

#[test]
fn the_report_comes_from_the_saved_data_and_refuses_a_violation() {
    let directory = run_all();
    let root = directory.path();
    fs::remove_dir_all(root.join("figures")).unwrap();
    write_report(root).unwrap();
    let report = fs::read_to_string(root.join("paper/README.md")).unwrap();
    assert!(report.contains("The stated game has 11,969,016,345"));
    assert_eq!(
        report.matches("](../figures/").count(),
        fs::read_dir(root.join("figures")).unwrap().count()
    );

    let tampered = "seed,method,status,lp_value,lower,upper\n0,level,solved,1.0,1.1,1.2\n";
    fs::write(root.join("paper/data/explicit.csv"), tampered).unwrap();
    assert!(write_report(root).unwrap_err().to_string().contains("violates a proven inequality"));
}

#[test]
fn make_runs_every_experiment() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let makefile = fs::read_to_string(package.join("../Makefile")).unwrap();
    let listed = makefile.lines().find_map(|line| line.strip_prefix("EXPERIMENTS := ")).unwrap();
    assert!(listed.split(' ').eq(EXPERIMENTS.iter().map(|experiment| experiment.name)));
}
