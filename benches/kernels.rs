//! The time of one move, on the built-in SoC and on any configs in `VOLTPLAN_BENCH`, a list like `PATH`.

use std::env;

use criterion::{Criterion, criterion_group, criterion_main};
use voltplan::Loaded;

fn kernels(criterion: &mut Criterion) {
    let mut measure = |name: String, load: &dyn Fn(&[&str]) -> Result<Loaded, voltplan::Error>| {
        for islands in [0, 4] {
            let setting = format!("voltage.islands={islands}");
            let loaded = load(&[&setting, "search.effort=0.1"]).unwrap_or_else(|e| panic!("{e}"));
            let mut group = criterion.benchmark_group(format!("{name}, K = {islands}"));
            voltplan::visit_kernels(&loaded.problem, |kernel, run| {
                group.bench_function(kernel, |bencher| bencher.iter(&mut *run));
            });
        }
    };
    measure("SoC".into(), &|settings| voltplan::load_demo(settings));
    for config in env::var_os("VOLTPLAN_BENCH")
        .iter()
        .flat_map(env::split_paths)
    {
        measure(config.display().to_string(), &|settings| {
            voltplan::load(&config, settings)
        });
    }
}

criterion_group!(benches, kernels);
criterion_main!(benches);
