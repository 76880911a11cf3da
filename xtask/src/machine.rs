//! The processor that the figures are measured on.

use anyhow::Result;

fn cpu_info(key: &str) -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = info.lines().find_map(|line| line.strip_prefix(key)?.split_once(": "));
    field.map_or(String::new(), |(_, value)| value.into())
}

/// Whether it has the part of AVX-512 that our kernels use.
pub fn has_avx512() -> bool {
    cpu_info("flags").contains("avx512ifma")
}

pub fn description() -> Result<String> {
    let vectors = if has_avx512() {
        "with AVX-512 IFMA"
    } else if cpu_info("flags").contains("avx2") {
        "with AVX2 but no AVX-512 IFMA"
    } else {
        "with neither AVX2 nor AVX-512"
    };
    Ok(format!("{}, {} cores, {vectors}", cpu_info("model name"), std::thread::available_parallelism()?))
}
