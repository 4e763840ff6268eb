//! Markdown tables of times, ratios and targets.

use crate::race::Times;

/// Prints a table whose first column names the rows, and whose others hold figures.
pub fn print_table(header: &[impl AsRef<str>], rows: &[Vec<String>]) {
    let header: Vec<String> = header.iter().map(|it| it.as_ref().to_owned()).collect();
    let lines = || [&header].into_iter().chain(rows);
    let width = |column: usize| {
        lines()
            .map(|it| it[column].chars().count())
            .fold(3, usize::max)
    };
    let widths: Vec<usize> = (0..header.len()).map(width).collect();
    let print = |cells: &[String]| {
        print!("| {:1$} |", cells[0], widths[0]);
        (cells.iter().zip(&widths).skip(1)).for_each(|(cell, width)| print!(" {cell:>width$} |"));
        println!();
    };
    let mut rule: Vec<String> = widths.iter().map(|it| "-".repeat(it - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    [&header, &rule]
        .into_iter()
        .chain(rows)
        .for_each(|it| print(it));
    println!();
}

/// Three significant digits and a unit, or a dash for NaN.
fn figure(value: f64, unit: &str) -> String {
    let decimals = [100.0, 10.0].iter().filter(|it| value.abs() < **it).count();
    match value.is_nan() {
        true => "–".into(),
        false => format!("{value:.decimals$}{unit}"),
    }
}

/// A time in seconds, in the unit that suits it.
pub fn time(seconds: f64) -> String {
    let units = [(1.0, " s"), (1e-3, " ms"), (1e-6, " µs")];
    let (scale, unit) = units
        .into_iter()
        .find(|it| seconds >= it.0)
        .unwrap_or((1e-9, " ns"));
    figure(seconds / scale, unit)
}

/// A ratio, such as `1.50×`.
pub fn ratio(ratio: f64) -> String {
    figure(ratio, "×")
}

/// A size, in the unit that suits it.
pub fn bytes(bytes: usize) -> String {
    match bytes {
        0..1000 => format!("{bytes} B"),
        1000..1_000_000 => figure(bytes as f64 / 1e3, " kB"),
        _ => figure(bytes as f64 / 1e6, " MB"),
    }
}

/// The geometric mean of those that are not NaN.
pub fn geometric_mean(ratios: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = ratios
        .into_iter()
        .filter(|it| !it.is_nan())
        .map(f64::ln)
        .collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// Races between the same entrants, each under the name of its workload.
#[derive(Default)]
pub struct Results(Vec<(String, Times)>);

impl<S: Into<String>> FromIterator<(S, Times)> for Results {
    fn from_iter<I: IntoIterator<Item = (S, Times)>>(races: I) -> Self {
        Results(
            races
                .into_iter()
                .map(|(name, times)| (name.into(), times))
                .collect(),
        )
    }
}

impl Results {
    fn speedups(&self, entrant: &str, other: &str) -> impl Iterator<Item = f64> {
        self.0
            .iter()
            .map(move |(_, times)| times.speedup(entrant, other))
    }

    /// How many times as fast as `other` the entrant is, over the workloads that both ran.
    pub fn mean_speedup(&self, entrant: &str, other: &str) -> f64 {
        geometric_mean(self.speedups(entrant, other))
    }

    /// The same, on the workload where it does worst.
    pub fn least_speedup(&self, entrant: &str, other: &str) -> f64 {
        self.speedups(entrant, other).fold(f64::NAN, f64::min)
    }

    fn header(&self) -> Vec<&str> {
        [""].into_iter()
            .chain(self.0.iter().map(|(name, _)| name.as_str()))
            .collect()
    }

    /// Prints a row of times for each entrant.
    pub fn print_times(&self) {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for entrant in self.0.iter().flat_map(|(_, times)| times.entrants()) {
            if rows.iter().all(|row| row[0] != entrant) {
                let times = self.0.iter().map(|(_, times)| time(times.of(entrant)));
                rows.push([entrant.into()].into_iter().chain(times).collect());
            }
        }
        print_table(&self.header(), &rows);
    }

    /// Prints a row for each pair that ran: how many times as fast as the second the first is.
    pub fn print_speedups(&self, pairs: &[(&str, &str)]) {
        let ran = pairs
            .iter()
            .filter(|(a, b)| !self.mean_speedup(a, b).is_nan());
        let rows = ran.map(|(a, b)| {
            let ratios = self.speedups(a, b).chain([self.mean_speedup(a, b)]);
            [format!("{a} against {b}")]
                .into_iter()
                .chain(ratios.map(ratio))
                .collect()
        });
        let header = [&["speed of"], &self.header()[1..], &["geometric mean"]].concat();
        print_table(&header, &rows.collect::<Vec<_>>());
    }
}

/// Figures beside what they should be.
#[derive(Default)]
#[must_use]
pub struct Targets(Vec<Vec<String>>);

impl Targets {
    /// A ratio that should be `least` or more.
    pub fn at_least(self, what: &str, measured: f64, least: f64) -> Self {
        let met = (!measured.is_nan()).then_some(measured >= least);
        self.row(what, ratio(measured), &format!("≥ {least}×"), met)
    }

    /// A ratio that should be `most` or less.
    pub fn at_most(self, what: &str, measured: f64, most: f64) -> Self {
        let met = (!measured.is_nan()).then_some(measured <= most);
        self.row(what, ratio(measured), &format!("≤ {most}×"), met)
    }

    /// A time that should be under `most` seconds.
    pub fn within(self, what: &str, seconds: f64, most: f64) -> Self {
        let met = (!seconds.is_nan()).then_some(seconds < most);
        self.row(what, time(seconds), &format!("< {}", time(most)), met)
    }

    /// Any other figure. `met` is `None` if it was not measured, which leaves the row out.
    pub fn row(mut self, what: &str, measured: String, target: &str, met: Option<bool>) -> Self {
        let verdict = met.map(|met| if met { "yes" } else { "**no**" });
        self.0
            .extend(verdict.map(|it| vec![what.into(), measured, target.into(), it.into()]));
        self
    }

    /// Prints the table.
    pub fn print(self) {
        print_table(&["", "measured", "target", "met"], &self.0);
    }
}
