//! Formats that are not read, refused by their names and with what to do.

use serde_json::Value;

use crate::{Error, Wording};

const AS_GRAPH: &str = "save the graph as GraphML or as an edge list";
const AS_CSV: &str = "save it as CSV";
const UNPACK: &str = "unpack it first; only gzip is read directly";

fn refusal(name: &str, remedy: &str) -> Error {
    Error::Invalid(format!("this is {name}, which is not supported; {remedy}"))
}

pub(in crate::read) fn binary(bytes: &[u8]) -> Result<(), Error> {
    const MAGIC_NUMBERS: [(&[u8], &str, &str); 14] = [
        (b"\xfd7zXZ\0", "compressed with xz", UNPACK),
        (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", UNPACK),
        (b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", UNPACK),
        (b"\xd0\xcf\x11\xe0", "an Excel workbook or another Office file", AS_CSV),
        (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
        (b"PAR1\x15", "a Parquet file", AS_CSV),
        (b"ARROW1\0", "an Arrow or Feather file", AS_CSV),
        (b"\x89HDF\r\n", "an HDF5 file", AS_CSV),
        (b"MATLAB 5.0 MAT", "a MATLAB file", AS_CSV),
        (b"\x80\x04\x95", "a Python pickle", AS_GRAPH),
        (b"\x80\x05\x95", "a Python pickle", AS_GRAPH),
        (b"X\n\0\0\0", "an R data file", AS_CSV),
        (b"RDX3\n", "an R data file", AS_CSV),
        (b"%PDF-", "a PDF document", AS_CSV),
    ];
    if let Some((_, name, remedy)) = MAGIC_NUMBERS.iter().find(|(magic, ..)| bytes.starts_with(magic)) {
        return Err(refusal(name, remedy));
    }
    if bytes.starts_with(b"BZh") && bytes.get(4..10) == Some(b"1AY&SY") {
        return Err(refusal("compressed with bzip2", UNPACK));
    }
    if bytes.get(257..263) == Some(b"ustar\0") || bytes.get(257..265) == Some(b"ustar  \0") {
        return Err(refusal("a tar archive", UNPACK));
    }
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(());
    }
    let holds = |name: &[u8]| bytes.windows(name.len()).any(|window| window == name);
    Err(match () {
        () if holds(b"xl/workbook") => refusal("an Excel spreadsheet", AS_CSV),
        () if holds(b"opendocument.spreadsheet") => refusal("an OpenDocument spreadsheet", AS_CSV),
        () if holds(b".npy") => refusal("a NumPy or SciPy archive", "write the matrix with scipy.io.mmwrite"),
        () => refusal("a zip archive", UNPACK),
    })
}

pub(super) fn text(text: &str) -> Result<(), Error> {
    let head = text.trim_start().chars().take(2000).collect::<String>().to_lowercase();
    let has_element =
        |opening: &str| head.starts_with('<') && head.contains(opening) && !head.contains("<graphml");
    let words: Vec<&str> =
        head.split([' ', '\t', '\n', ',', '=']).filter(|word| !word.is_empty()).take(3).collect();
    let is_ucinet = matches!(words[..], ["dl", "n" | "nr", size] if size.parse::<u64>().is_ok())
        && head.contains("data:");
    let signatures = [
        (has_element("<gexf"), "GEXF", AS_GRAPH),
        (has_element("/xgmml"), "XGMML", AS_GRAPH),
        (has_element("<workbook"), "an Excel spreadsheet", AS_CSV),
        (has_element("<html"), "a web page", "download the file itself"),
        (head.starts_with("leda.graph"), "LEDA's format", AS_GRAPH),
        (head.starts_with("nodedef>"), "GDF", AS_GRAPH),
        (head.starts_with("(tlp "), "Tulip's format", AS_GRAPH),
        (
            head.starts_with("33d32945") || head.starts_with("section graph\nnodes"),
            "SteinLib's format",
            AS_GRAPH,
        ),
        (is_ucinet, "UCINET's DL", AS_GRAPH),
    ];
    let found = signatures.into_iter().find(|(is_present, ..)| *is_present);
    found.map_or(Ok(()), |(_, name, remedy)| Err(refusal(name, remedy)))
}

/// A whole file that is one list, as Python or JSON writes it.
pub(super) fn nested_list(text: &str, wording: &Wording) -> Result<(), Error> {
    let text = text.trim();
    let inside = text.strip_prefix('[').filter(|_| text.ends_with(']'));
    if inside.is_some_and(|inside| inside.trim_start().starts_with(['[', '(', '{', ']'])) {
        let remedy = format!("write one edge a line, or for a matrix pass {}", wording.as_matrix);
        return Err(refusal("a list in Python's or JSON's notation", &remedy));
    }
    Ok(())
}

/// Formats that have no signature, and would pass for an edge list.
pub(super) fn by_extension(extension: &str, wording: &Wording) -> Result<(), Error> {
    let name = match extension {
        "sif" => "Cytoscape's SIF",
        "lgl" => "LGL",
        "tgf" => "the Trivial Graph Format",
        "dl" => "UCINET's DL",
        "gw" | "lgr" | "leda" => "LEDA's format",
        "vna" => "Netdraw's VNA",
        _ => return Ok(()),
    };
    Err(refusal(&format!("by its extension {name}"), &format!("{AS_GRAPH}, or pass {}", wording.format)))
}

/// A document that is neither node-link nor adjacency JSON, and lacks the incidences of HIF.
pub(super) fn json(document: &Value) -> Result<(), Error> {
    let has = |key: &str| document.get(key).is_some();
    let name = match () {
        () if has("elements") => "Cytoscape JSON",
        () if has("children") => "the JSON of a tree",
        () if has("graphs") || document["graph"].get("nodes").is_some() => "the JSON Graph Format",
        () if has("features") => "GeoJSON",
        () if document.as_object().is_some_and(|keys| keys.is_empty()) => return Ok(()),
        () if ["network-type", "metadata", "nodes", "edges"].into_iter().any(has) => return Ok(()),
        () => "JSON that is neither node-link, adjacency nor HIF",
    };
    Err(refusal(name, "save the graph as node-link JSON, GraphML or an edge list"))
}
