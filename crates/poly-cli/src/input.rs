//! From the arguments to graphs, a problem and a query.

use std::io::Read;
use std::path::Path;

use poly_problems::{Error, Graph, Problem, Query, read};

use crate::arguments::{Instance, ProblemName, name_of};
use crate::failure::{Failure, note};

pub fn name(path: &Path) -> String {
    if path.as_os_str() == "-" { "<stdin>".into() } else { path.display().to_string() }
}

fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path.as_os_str() == "-" {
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

/// Refuses an option that is given for a problem which it does not apply to.
fn check_options(instance: &Instance) -> Result<(), Failure> {
    use ProblemName::{Arborescences, Connected, CycleCovers, Cycles, Hypertrees, Matchings, Paths, Trees};
    let only_for: [(bool, &str, &[ProblemName]); 13] = [
        (instance.root.is_some() || instance.towards, "--root and --towards are", &[Arborescences]),
        (instance.any_root, "--any-root is", &[Arborescences]),
        (!instance.roots.is_empty(), "--roots is", &[Trees, Arborescences]),
        (instance.undirected, "--undirected is", &[CycleCovers]),
        (instance.reading.only_triples, "--only-triples is", &[Hypertrees]),
        (instance.reading.mixed, "--mixed is", &[Hypertrees]),
        (instance.reading.largest_edge.is_some(), "--largest-edge is", &[Hypertrees]),
        (instance.any_size, "--any-size is", &[Matchings]),
        (instance.from.is_some() || instance.to.is_some(), "--from and --to are", &[Paths]),
        (instance.spanning, "--spanning is", &[Paths, Cycles]),
        (instance.directed, "--directed is", &[Paths, Cycles]),
        (!instance.terminals.is_empty(), "--terminals is", &[Connected]),
        (instance.maximum, "--maximum is", &[Hypertrees, Trees, Arborescences, Matchings, CycleCovers]),
    ];
    let misplaced =
        only_for.iter().find(|(is_given, _, problems)| *is_given && !problems.contains(&instance.problem));
    let Some((_, option, problems)) = misplaced else { return Ok(()) };
    let names: Vec<_> = problems.iter().map(|&problem| name_of(problem)).collect();
    let names = match names.split_last() {
        Some((last, earlier)) if !earlier.is_empty() => format!("{} and {last}", earlier.join(", ")),
        _ => names.concat(),
    };
    Err(Failure::Usage(format!("{option} for {names} only")))
}

/// The vertex with a label, which has this `role` in the arguments.
fn vertex(instance: &Instance, graph: &Graph, role: &str, label: &str) -> Result<u32, Failure> {
    let missing =
        || Failure::Usage(format!("{}: the {role} {label:?} is not a vertex", name(&instance.file)));
    graph.vertex(label).ok_or_else(missing)
}

/// The problem, with any root or ends still to be found in each graph.
fn problem(instance: &Instance) -> Result<Problem, Failure> {
    check_options(instance)?;
    let Instance { spanning, directed, .. } = *instance;
    Ok(match instance.problem {
        ProblemName::Hypertrees => Problem::Hypertrees,
        ProblemName::Trees => Problem::Trees,
        ProblemName::Arborescences if instance.any_root => {
            Problem::ArborescencesOfAnyRoot { towards: instance.towards }
        }
        ProblemName::Arborescences => Problem::Arborescences { root: 0, towards: instance.towards },
        ProblemName::Matchings if instance.any_size => Problem::AllMatchings,
        ProblemName::Matchings => Problem::Matchings,
        ProblemName::CycleCovers if instance.undirected => Problem::UndirectedCycleCovers,
        ProblemName::CycleCovers => Problem::CycleCovers,
        ProblemName::Paths => Problem::Paths { from: None, to: None, spanning, directed },
        ProblemName::Cycles => Problem::Cycles { spanning, directed },
        ProblemName::Connected => Problem::Connected,
        ProblemName::Forests => Problem::Forests,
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
            (Problem::Arborescences { root, .. }, _)
                if graph.vertices() == 0 || !instance.roots.is_empty() =>
            {
                *root = 0
            }
            (Problem::Arborescences { root, .. }, Some(label)) => {
                *root = vertex(instance, &graph, "root", label)?;
            }
            (Problem::Arborescences { .. }, None) if !std::mem::replace(&mut told, true) => {
                note(format_args!(
                    "the root is the first vertex, {}; --root chooses another",
                    graph.label(0)
                ));
            }
            (Problem::Paths { from, to, directed, .. }, _) => {
                let end = |label: &Option<String>, side: usize| match label {
                    Some(label) => vertex(instance, &graph, "end", label).map(Some),
                    None => Ok(graph.wanted_paths().ends.map(|ends| ends[side])),
                };
                (*from, *to, *directed) = (end(&instance.from, 0)?, end(&instance.to, 1)?, graph.has_arcs());
            }
            (Problem::Cycles { directed, .. }, _) => *directed = graph.has_arcs(),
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
    let vertices = |role: &str, labels: &[String]| -> Result<Vec<u32>, Failure> {
        labels.iter().map(|label| vertex(instance, graph, role, label)).collect()
    };
    let of_file = graph.wanted_paths().most_edges.filter(|_| instance.problem == ProblemName::Paths);
    Ok(Query::new(problem, graph)
        .include(&include)
        .exclude(&exclude)
        .maximum(instance.maximum)
        .roots(&vertices("root", &instance.roots)?)
        .terminals(&vertices("terminal", &instance.terminals)?)
        .sizes(instance.min_size.unwrap_or(0), instance.max_size.or(of_file)))
}
