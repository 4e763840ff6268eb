//! Reading and writing a vector in place.

use crate::engines::{self, CLOSURES, LUA_INTERPRETER};
use crate::report::{Results, Targets};
use crate::workloads::SIEVE;

pub fn run() {
    let results = Results::from_iter([engines::race(&SIEVE, &engines::all())]);
    results.print_times();
    let speedup = results.mean_speedup(CLOSURES, LUA_INTERPRETER);
    Targets::default()
        .at_least("closures against LuaJIT's interpreter", speedup, 1.0)
        .print();
}
