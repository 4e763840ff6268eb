//! The manual's pages, so that their code is compiled and run.
