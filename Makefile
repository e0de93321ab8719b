# Each target first installs passagemath into .venv (Python 3.11 or later, about 4.4 GB).
# To use a Sage of your own instead: make test SAGE=sage (see doc/installation.rst)

PYTHON ?= python3
VENV ?= .venv

ifndef SAGE
SAGE := sage
ENVIRONMENT := $(VENV)/.installed
export PATH := $(abspath $(VENV))/bin:$(PATH)
# make looks up a command without a shell in its own PATH, not in the exported one.
RUN := env
PY := $(RUN) $(SAGE) -python
else
# The older launcher sets up an environment for its Python. The newer one has no -python, and needs none.
PY := $(shell if $(SAGE) -python -c pass >/dev/null 2>&1; then echo "$(SAGE) -python"; \
	else $(SAGE) -c 'import sys; print(chr(34) + sys.executable + chr(34))'; fi)
ifeq ($(PY),)
$(error SAGE=$(SAGE) does not start a Sage)
endif
endif

export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))

.PHONY: demo test lint doc benchmark notebook worksheets clean

demo: $(ENVIRONMENT)
	@$(RUN) $(SAGE) demo.sage
	@rm -f demo.sage.py

# DOCTESTS and TESTS name the files to run; by default, all.
test: $(ENVIRONMENT)
	$(PY) tests/run_doctests.py $(DOCTESTS)
	$(PY) -m pytest -q -n auto $(TESTS)

lint: $(ENVIRONMENT)
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	$(PY) -c "import sys, importlinter.cli as cli; sys.exit(cli.lint_imports(no_cache=True))"

doc: $(ENVIRONMENT)
	$(PY) -m sphinx -W --keep-going -b html doc doc/_build/html

benchmark: $(ENVIRONMENT)
	$(PY) benchmarks/run.py $(ARGS)

notebook: $(ENVIRONMENT)
	$(PY) -m jupyter notebook worksheets

worksheets: $(ENVIRONMENT)
	$(PY) tests/run_worksheets.py $(ARGS)

clean:
	rm -rf build dist doc/_build doc/pictures *.egg-info

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable '.[passagemath,test,lint,doc,notebook]'
	touch $@
