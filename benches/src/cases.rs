//! The benchmark inputs. Those in `benches/cases` are generated, as their names say; a `triples-sparse`
//! file is a random spanning hypertree plus random triples, shuffled.

use std::error::Error;
use std::path::{Path, PathBuf};

use poly_problems::{Graph, Problem, read};

/// The file of a case in this repository.
pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("cases/{name}.txt"))
}

/// Reads an edge list for `problem`.
pub fn load(path: &Path, problem: Problem) -> Result<Graph, Box<dyn Error>> {
    Ok(read::edge_list(&std::fs::read(path)?, problem.arity())?)
}
