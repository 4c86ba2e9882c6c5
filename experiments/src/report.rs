//! The report, from the saved data alone.

use std::fs;
use std::path::Path;

use crate::experiment::data_path;
use crate::numbers::table;
use crate::provenance::Provenance;
use crate::{EXPERIMENTS, Result};

/// Redraws `figures/` and rewrites `paper/README.md` under `root`.
pub fn write_report(root: &Path) -> Result<()> {
    let (mut claims, mut findings, mut machines) = (Vec::new(), Vec::new(), Vec::new());
    let mut seconds = 0.0;
    for experiment in &EXPERIMENTS {
        let (name, statement) = (experiment.name, experiment.statement);
        let review = experiment.review(root)?;
        claims.push([
            format!("[{statement}](#{name})"),
            experiment.section.to_owned(),
            format!("`make experiment-{name}`"),
            review.finding.verdict.to_string(),
        ]);
        findings.push(format!("### {}{}", name[..1].to_uppercase(), &name[1..]));
        findings
            .push(format!("*{statement}.* {}. [Data](data/{name}.csv).", review.finding.verdict));
        findings.extend(review.finding.text);
        findings
            .extend(review.has_figure.then(|| format!("![{statement}](../figures/{name}.svg)")));

        let provenance = Provenance::read(&data_path(root, name, "json"))?;
        seconds += provenance.seconds;
        machines.push(describe(provenance));
    }
    machines.sort();
    machines.dedup();
    let report = include_str!("report.md")
        .replace("{claims}", &table(["Claim", "Section", "Command", "Verdict"], claims))
        .replace("{findings}", &findings.join("\n\n"))
        .replace("{machines}", &machines.join(" and "))
        .replace("{seconds}", &format!("{seconds:.0}"));
    Ok(fs::write(root.join("paper/README.md"), report)?)
}

fn describe(Provenance { processor, cores, system, compiler, .. }: Provenance) -> String {
    let details = [processor, Some(format!("{cores} cores")), Some(system), compiler];
    details.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
