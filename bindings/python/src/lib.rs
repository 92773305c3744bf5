//! `elkweri._native`: the library's public API for the classes in `elkweri/`.

mod element;
mod errors;
mod extractor;
mod interrupt;
mod live;
mod locators;
mod mirror;
mod page;
mod query;
mod rendered;
mod search;
mod stream;
mod watch;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        element::Element,
        extractor::Extractor,
        live::Task,
        locators::repair,
        mirror::mirror,
        page::Page,
        query::{Expr, Query, css_to_xpath},
        rendered::{aria_snapshot, form_data, fragment, template_content},
        run,
        search::Search,
        stream::Stream,
        watch::Watch,
    };
}

/// Runs the command, and gives its exit status.
#[pyfunction]
fn run(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| elkweri::cli::run(arguments))
}
