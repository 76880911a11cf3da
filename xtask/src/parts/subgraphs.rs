//! Paths, cycles, reliability and forests, beside Graphillion, networkx and igraph.

use anyhow::{Result, ensure};
use poly_benches::lattices::{Kind, Lattice};

use crate::bench::Bench;
use crate::figures::{duration, speedup};
use crate::leads::Leads;
use crate::limits::{Finished, GIGABYTES, Outcome, memory_cell, seconds, time_cell};
use crate::page::Page;
use crate::python::Python;

const CHANCE: &str = "0.9";

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Paths,
    Hamiltonian,
    Matchings,
    Reliability,
    Forests,
}

impl Family {
    /// Also the peer's name for it.
    fn name(self) -> &'static str {
        ["paths", "Hamiltonian cycles", "all matchings", "reliability", "rooted forests"][self as usize]
    }

    fn arguments(self, [first, last, second, third]: [u32; 4]) -> String {
        match self {
            Self::Paths => format!("paths --from {first} --to {last}"),
            Self::Hamiltonian => "cycles --spanning".into(),
            Self::Matchings => "matchings --any-size".into(),
            Self::Reliability => "connected --reliability --digits 17".into(),
            Self::Forests => format!("trees --roots {first},{last},{second},{third}"),
        }
    }
}

const ROWS: [(Family, Lattice); 19] = {
    use Family::{Forests, Hamiltonian, Matchings, Paths, Reliability};
    use Kind::{Cylinder, Square, Triangular};
    [
        (Hamiltonian, Lattice(Square, 12, 12)),
        (Hamiltonian, Lattice(Square, 40, 10)),
        (Hamiltonian, Lattice(Triangular, 10, 10)),
        (Hamiltonian, Lattice(Cylinder, 12, 10)),
        (Paths, Lattice(Square, 12, 12)),
        (Paths, Lattice(Square, 13, 13)),
        (Paths, Lattice(Square, 40, 9)),
        (Paths, Lattice(Triangular, 10, 10)),
        (Paths, Lattice(Cylinder, 12, 10)),
        (Matchings, Lattice(Square, 14, 14)),
        (Matchings, Lattice(Square, 40, 12)),
        (Matchings, Lattice(Triangular, 13, 13)),
        (Matchings, Lattice(Cylinder, 14, 13)),
        (Reliability, Lattice(Square, 11, 11)),
        (Reliability, Lattice(Square, 40, 9)),
        (Reliability, Lattice(Triangular, 10, 10)),
        (Reliability, Lattice(Cylinder, 12, 10)),
        (Forests, Lattice(Square, 8, 8)),
        (Forests, Lattice(Triangular, 7, 7)),
    ]
};

pub fn run(bench: &Bench) -> Result<Page> {
    let (python, mut page) = (Python::install(bench)?, Page::new("Paths, cycles, reliability and forests"));
    lattices(bench, &python, &mut page)?;
    listings(&python, &mut page)?;
    competition(bench, &mut page)?;
    Ok(page)
}

fn edge_list(edges: &[[u32; 2]], weight: &str) -> String {
    edges.iter().map(|[one, other]| format!("{one} {other} {weight}\n")).collect()
}

/// Graphillion's quicker run, of those row by row and diagonal by diagonal.
fn graphillion(
    bench: &Bench,
    python: &Python,
    family: Family,
    lattice: Lattice,
) -> Result<Outcome<Finished>> {
    let corners = lattice.corners().map(|corner| corner.to_string());
    let arguments = [&[family.name(), CHANCE], &corners.each_ref().map(String::as_str)[..]].concat();
    let count = |edges: &[[u32; 2]], limit| {
        python.limited("graphillion_families.py", &arguments, &edge_list(edges, ""), limit)
    };
    let (mut edges, Lattice(.., columns)) = (lattice.edges(), lattice);
    let by_rows = count(&edges, bench.time_limit)?;
    edges.sort_by_key(|[vertex, _]| vertex / columns + vertex % columns);
    let by_diagonals =
        count(&edges, seconds(&by_rows).map_or(bench.time_limit, |seconds| seconds.ceil() as u32))?;
    let time = |outcome| seconds(outcome).unwrap_or(f64::MAX);
    Ok(if time(&by_diagonals) < time(&by_rows) { by_diagonals } else { by_rows })
}

fn lattices(bench: &Bench, python: &Python, page: &mut Page) -> Result<()> {
    page.table(
        "`count` beside Graphillion",
        &format!(
            "Ours is the whole process, on shuffled edges. Graphillion starts from the edges in memory, in the quicker of two \
             orders: by rows and by diagonals. It also builds a diagram, which could answer further questions. Paths join opposite \
             corners, and forests are rooted at all four. Reliability is that of all vertices, at {CHANCE} for each edge; ours is \
             exact, and Graphillion's is in floats. A run gets {} s and {GIGABYTES} GB, and the answers are compared.",
            bench.time_limit
        ),
        &["family", "lattice", "ours", "our memory", "Graphillion", "its memory", "our lead"],
    );
    let mut leads = Leads::default();
    for &(family, lattice) in &ROWS[..if bench.quick { 1 } else { ROWS.len() }] {
        let weight = if family == Family::Reliability { CHANCE } else { "" };
        let file = bench.generated("lattice", &edge_list(&lattice.shuffled_edges(), weight))?;
        let command = format!("count {}", family.arguments(lattice.corners()));
        let ours = bench.limited_polyenum(&command.split(' ').collect::<Vec<_>>(), &file)?;
        let theirs = graphillion(bench, python, family, lattice)?;
        if let (Ok(ours), Ok(theirs)) = (&ours, &theirs) {
            let agree = match family {
                Family::Reliability => {
                    (ours.answer.parse::<f64>()? - theirs.answer.parse::<f64>()?).abs() < 1e-12
                }
                _ => ours.answer == theirs.answer,
            };
            ensure!(agree, "{command}: {} is not {}", ours.answer, theirs.answer);
        }
        page.row(&[
            &family.name(),
            &lattice.name(),
            &time_cell(&ours),
            &memory_cell(&ours),
            &time_cell(&theirs),
            &memory_cell(&theirs),
            &leads.cell(seconds(&ours), seconds(&theirs)),
        ]);
    }
    leads.sum_up(page);
    Ok(())
}

fn listings(python: &Python, page: &mut Page) -> Result<()> {
    python.install_our_package()?;
    page.table(
        "Listing from Python",
        "The time for each solution, from a graph of the peer's library until all have arrived. `batches` gives NumPy arrays, and \
         `solutions` tuples of edges; both are filled on a second thread. The peers give lists of vertices. networkx is timed on \
         the solutions of its first two seconds.",
        &["task", "solutions", "`batches`", "`solutions`", "networkx", "lead of each", "igraph", "lead of each"],
    );
    for task in [
        "paths, complete 11",
        "paths, grid 6×6",
        "paths, random 28",
        "paths, directed 32",
        "paths, up to 9 edges in 2000",
        "cycles, complete 10",
        "cycles, grid 6×6",
        "cycles, directed 32",
        "cycles, up to 7 edges in 2000",
    ] {
        let time = |lister| python.time("list_circuits.py", &[task, lister], "");
        let ((batches, count), (tuples, _)) = (time("batches")?, time("solutions")?);
        let ((networkx, _), (igraph, its_count)) = (time("networkx")?, time("igraph")?);
        ensure!(count == its_count, "{task}: {count} is not {its_count}");
        let leads = |peer| format!("{}, {}", speedup(batches, peer), speedup(tuples, peer));
        let [batches, tuples, of_networkx, of_igraph] = [batches, tuples, networkx, igraph].map(duration);
        page.row(&[
            &task,
            &count,
            &batches,
            &tuples,
            &of_networkx,
            &leads(networkx),
            &of_igraph,
            &leads(igraph),
        ]);
    }
    Ok(())
}

fn competition(bench: &Bench, page: &mut Page) -> Result<()> {
    let Some(answers) = bench.further_file("third-party/icgca/answers.tsv") else { return Ok(()) };
    page.table(
        "Competition instances",
        &format!(
            "`count paths` on half of the one-pair instances of the International Competition on Graph Counting Algorithms 2023 \
             (Inoue and others), which are measured when `--cases DIR` has them. A run gets {} s, and each answer is compared with \
             that of the winner, TLDC, which answered 45 with 600 s for each.",
            bench.time_limit
        ),
        &["instances", "within 0.1 s", "within 1 s", "within 10 s"],
    );
    let mut times = Vec::new();
    for line in std::fs::read_to_string(&answers)?.lines() {
        let (name, answer) = line.split_once('\t').unwrap_or((line, ""));
        let ours = bench.limited_polyenum(&["count", "paths"], &answers.with_file_name(name))?;
        ensure!(
            ours.iter().all(|run| answer.is_empty() || run.answer == answer),
            "{name}: the counts differ"
        );
        times.push(seconds(&ours).unwrap_or(f64::MAX));
    }
    let within = |limit: f64| times.iter().filter(|&&time| time <= limit).count();
    page.row(&[&times.len(), &within(0.1), &within(1.0), &within(10.0)]);
    Ok(())
}
