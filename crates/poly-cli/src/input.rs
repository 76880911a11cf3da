//! From the arguments to graphs, a problem and a query.

use std::io::Read;
use std::path::Path;

use poly_problems::{Error, Graph, Problem, Query, read};

use crate::arguments::{Instance, ProblemName};
use crate::failure::{Failure, note};

pub fn name(path: &Path) -> String {
    if path == "-" { "<stdin>".into() } else { path.display().to_string() }
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == "-" {
        return Ok(Box::new(std::io::stdin()));
    }
    Ok(Box::new(
        std::fs::File::open(path).map_err(|error| Failure::Usage(format!("{}: {error}", name(path))))?,
    ))
}

/// A reader's remarks go to standard error, and its error gets the file's name.
fn reported<T>(path: &Path, notes: &[String], outcome: Result<T, Error>) -> Result<T, Failure> {
    let name = name(path);
    notes.iter().for_each(|remark| note(format_args!("{name}: {remark}")));
    outcome.map_err(|error| match error {
        Error::Syntax { line, cause } => Failure::Usage(format!("{name}:{line}: {cause}")),
        _ => Failure::Usage(format!("{name}: {error}")),
    })
}

/// Opens the file for a reader of the library.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(Box<dyn Read>, &mut Vec<String>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let mut notes = Vec::new();
    let outcome = reader(open(path)?, &mut notes);
    reported(path, &notes, outcome)
}

/// The problem, with any root still to be found in each graph.
fn problem(instance: &Instance) -> Result<Problem, Failure> {
    let only_for = [
        (
            instance.root.is_some() || instance.towards,
            ProblemName::Arborescences,
            "--root and --towards are for arborescences only",
        ),
        (instance.any_root, ProblemName::Arborescences, "--any-root is for arborescences only"),
        (instance.undirected, ProblemName::CycleCovers, "--undirected is for cycle-covers only"),
        (instance.reading.only_triples, ProblemName::Hypertrees, "--only-triples is for hypertrees only"),
    ];
    if let Some(&(.., message)) =
        only_for.iter().find(|&&(given, problem, _)| given && instance.problem != problem)
    {
        return Err(Failure::Usage(message.into()));
    }
    Ok(match instance.problem {
        ProblemName::Hypertrees => Problem::Hypertrees,
        ProblemName::Trees => Problem::Trees,
        ProblemName::Arborescences if instance.any_root => {
            Problem::ArborescencesOfAnyRoot { towards: instance.towards }
        }
        ProblemName::Arborescences => Problem::Arborescences { root: 0, towards: instance.towards },
        ProblemName::Matchings => Problem::Matchings,
        ProblemName::CycleCovers if instance.undirected => Problem::UndirectedCycleCovers,
        ProblemName::CycleCovers => Problem::CycleCovers,
    })
}

/// A graph of the input file, with its problem.
pub type Posed = (Problem, Graph);

/// How the file is read, in words, and each of its graphs.
pub fn graphs(
    instance: &Instance,
) -> Result<(String, impl Iterator<Item = Result<Posed, Failure>>), Failure> {
    let (mut problem, path, mut told) = (problem(instance)?, &instance.file, false);
    let mut graphs =
        reported(path, &[], read::graphs(problem, open(path)?, &instance.reading.options(path)))?;
    let mut rooted = move |graph: Graph| {
        match (&mut problem, &instance.root) {
            (Problem::Arborescences { root, .. }, _) if graph.vertices() == 0 => *root = 0,
            (Problem::Arborescences { root, .. }, Some(label)) => {
                *root = graph.vertex(label).ok_or_else(|| {
                    Failure::Usage(format!("{}: the root {label:?} is not a vertex", name(path)))
                })?;
            }
            (Problem::Arborescences { .. }, None) if !std::mem::replace(&mut told, true) => {
                note(format_args!(
                    "the root is the first vertex, {}; --root chooses another",
                    graph.label(0)
                ));
            }
            _ => {}
        }
        Ok((problem, graph))
    };
    let description = graphs.description();
    let next = move || graphs.next().map(|graph| reported(path, graphs.notes(), graph).and_then(&mut rooted));
    Ok((description, std::iter::from_fn(next)))
}

pub fn query<'a>(instance: &Instance, problem: Problem, graph: &'a Graph) -> Result<Query<'a>, Failure> {
    if let Some(id) =
        instance.include.iter().chain(&instance.exclude).find(|&&id| id as usize > graph.edges())
    {
        return Err(Failure::Usage(format!(
            "{}: there is no edge number {id}; the last is {}",
            name(&instance.file),
            graph.edges()
        )));
    }
    let [include, exclude] =
        [&instance.include, &instance.exclude].map(|ids| ids.iter().map(|id| id - 1).collect::<Vec<_>>());
    Ok(Query::new(problem, graph).include(&include).exclude(&exclude).maximum(instance.maximum))
}
