//! Draws `docs/benchmarks.svg` from the table that `compare` prints, given on standard input.

use std::io::{self, Read};

const WORKLOADS: [&str; 8] =
    ["twitter", "citm", "canada", "log", "mesh", "token", "table", "envelope"];
/// A job in the table, its panel's title, and the ratio at the panel's right edge.
const PANELS: [(&str, &str, f64); 3] = [
    ("encode", "Encode, against unsorted", 2.4),
    ("encode, sorted", "Encode, against sorting", 22.0),
    ("decode", "Strict decode, against lenient", 3.0),
];
const LEFT: usize = 80;
const PANEL: usize = 230;
const ROW: usize = 24;
const TOP: usize = 62;

fn main() -> io::Result<()> {
    let mut table = String::new();
    io::stdin().read_to_string(&mut table)?;
    let ratio = |job: &str, workload: &str| -> io::Result<f64> {
        let row = table.lines().find(|line| line.starts_with(&format!("| {job} | {workload} |")));
        let ratio = row.and_then(|row| row.split('|').nth(6)?.trim().parse().ok());
        ratio.ok_or_else(|| {
            io::Error::other(format!("the table has no ratio for {job} on {workload}"))
        })
    };

    let (width, bottom) = (LEFT + PANELS.len() * PANEL, TOP + WORKLOADS.len() * ROW);
    println!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{}" font-family="sans-serif" font-size="13">"#,
        bottom + 26
    );
    println!(r#"<rect width="100%" height="100%" fill="white"/>"#);
    println!(
        r#"<text x="10" y="22" font-weight="bold">The fastest peer's time over ours: longer is better</text>"#
    );
    for (row, workload) in WORKLOADS.iter().enumerate() {
        println!(r#"<text x="10" y="{}">{workload}</text>"#, TOP + row * ROW + 14);
    }
    for (panel, (job, title, most)) in PANELS.into_iter().enumerate() {
        let (x, scale) = ((LEFT + panel * PANEL) as f64, (PANEL - 30) as f64 / most);
        println!(r#"<text x="{x}" y="{}">{title}</text>"#, TOP - 12);
        for (row, workload) in WORKLOADS.iter().enumerate() {
            let (ratio, y) = (ratio(job, workload)?, TOP + row * ROW);
            let (length, colour) =
                (ratio.min(most) * scale, if ratio >= 1.0 { "#2b6cb0" } else { "#a0aec0" });
            println!(r#"<rect x="{x}" y="{y}" width="{length:.1}" height="18" fill="{colour}"/>"#);
            println!(
                r#"<text x="{:.1}" y="{}">{ratio:.2}</text>"#,
                x + length.max(scale) + 4.0,
                y + 14
            );
        }
        println!(
            r#"<path d="M{:.1} {}V{bottom}" stroke="black" stroke-dasharray="3"/>"#,
            x + scale,
            TOP - 4
        );
        println!(
            r#"<text x="{:.1}" y="{}" text-anchor="middle">1×</text>"#,
            x + scale,
            bottom + 16
        );
    }
    println!("</svg>");
    Ok(())
}
