# The tools are those of .venv, so the hooks fetch nothing and agree with the CI.
repos:
  - repo: local
    hooks:
      - id: lint
        name: ruff and mypy
        entry: sh -c 'PATH="$PWD/.venv/bin:$PATH" exec scripts/lint'
        language: system
        files: \.py$|^pyproject\.toml$|^scripts/lint$
        pass_filenames: false
