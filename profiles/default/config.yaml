# Snakemake applies this to every run, on top of --profile. So it holds no cores or resources.

# Paths carry hashes of code and settings, so Snakemake need not track either.
rerun-triggers: mtime
# After a kill, the same command resumes. The Snakefile takes a lock that dies with its process.
rerun-incomplete: true
nolock: true
# Jobs are short and plenty, so choosing among them by linear programming would cost more.
scheduler: greedy
