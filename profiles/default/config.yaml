# Snakemake applies this to every run, on top of --profile. So it holds no cores or resources.

# Paths carry hashes of code and settings, so Snakemake need not track either.
rerun-triggers: mtime
# After a kill, the same command resumes. A file gets its name only when whole, so what a job left
# is good; `rerun-incomplete` would redo that job and drop the jobs that follow it.
ignore-incomplete: true
# The Snakefile takes a lock that dies with its process.
nolock: true
# Jobs are short and plenty, so choosing among them by linear programming would cost more.
scheduler: greedy
