# The linters of CI, which runs .ci/lint too. They come from the project's locked environment.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff, mypy, import contracts and the Snakefiles
        entry: .ci/lint
        language: script
        pass_filenames: false
        files: '(\.py|\.smk|Snakefile|pyproject\.toml)$'
