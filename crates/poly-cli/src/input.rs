//! From the arguments to a graph and a problem.

use std::io::Read;
use std::path::Path;

use poly_problems::{Error, Graph, Problem, Query, read};

use crate::arguments::{Instance, ProblemName};
use crate::failure::{Failure, note};

pub fn name(path: &Path) -> String {
    if path == "-" { "<stdin>".into() } else { path.display().to_string() }
}

pub fn bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if path == "-" {
        std::io::stdin().read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map(|_| bytes).map_err(|error| Failure::Usage(format!("{}: {error}", name(path))))
}

pub fn text(path: &Path) -> Result<String, Failure> {
    String::from_utf8(bytes(path)?)
        .map_err(|_| Failure::Usage(format!("{}: the text is not UTF-8", name(path))))
}

/// Opens the file for a reader of the library, and passes on its remarks and errors.
pub fn read<T>(
    path: &Path,
    reader: impl FnOnce(Box<dyn Read>, &mut Vec<String>) -> Result<T, Error>,
) -> Result<T, Failure> {
    let source: Box<dyn Read> = if path == "-" {
        Box::new(std::io::stdin())
    } else {
        Box::new(
            std::fs::File::open(path).map_err(|error| Failure::Usage(format!("{}: {error}", name(path))))?,
        )
    };
    let mut notes = Vec::new();
    let outcome = reader(source, &mut notes);
    notes.iter().for_each(|remark| note(format_args!("{}: {remark}", name(path))));
    outcome.map_err(|error| located(path, error))
}

/// A reader's error, with the file's name before it.
pub fn located(path: &Path, error: Error) -> Failure {
    Failure::Usage(match error {
        Error::Syntax { line, cause } => format!("{}:{line}: {cause}", name(path)),
        _ => format!("{}: {error}", name(path)),
    })
}

pub fn load(instance: &Instance) -> Result<(Problem, Graph), Failure> {
    if instance.problem != ProblemName::Arborescences && (instance.root.is_some() || instance.towards) {
        return Err(Failure::Usage("--root and --towards are for arborescences only".into()));
    }
    if instance.undirected && instance.problem != ProblemName::CycleCovers {
        return Err(Failure::Usage("--undirected is for cycle-covers only".into()));
    }
    let mut problem = match instance.problem {
        ProblemName::Hypertrees => Problem::Hypertrees,
        ProblemName::Trees => Problem::Trees,
        ProblemName::Arborescences => Problem::Arborescences { root: 0, towards: instance.towards },
        ProblemName::Matchings => Problem::Matchings,
        ProblemName::CycleCovers if instance.undirected => Problem::UndirectedCycleCovers,
        ProblemName::CycleCovers => Problem::CycleCovers,
    };
    let graph = read::edge_list(&bytes(&instance.file)?, problem.arity())
        .map_err(|error| located(&instance.file, error))?;
    if let Problem::Arborescences { root, .. } = &mut problem
        && graph.vertices() > 0
    {
        match &instance.root {
            Some(label) => {
                let unknown = || {
                    Failure::Usage(format!("{}: the root {label:?} is not a vertex", name(&instance.file)))
                };
                *root = graph.vertex(label).ok_or_else(unknown)?;
            }
            None => {
                note(format_args!("the root is the first vertex, {}; --root chooses another", graph.label(0)))
            }
        }
    }
    Ok((problem, graph))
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
