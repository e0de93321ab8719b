# Each target first installs passagemath into .venv (Python 3.11 or later, about 4.4 GB).
# To use a Sage of your own instead: sage -pip install '.[test]', then make test SAGE=sage

PYTHON ?= python3
VENV ?= .venv

ifndef SAGE
SAGE := sage
ENVIRONMENT := $(VENV)/.installed
export PATH := $(abspath $(VENV))/bin:$(PATH)
# make looks up a command without a shell in its own PATH, not in the exported one.
RUN := env
endif

export PYTHONPATH := $(CURDIR)$(if $(PYTHONPATH),:$(PYTHONPATH))
PY = $(RUN) $(SAGE) -python

.PHONY: demo test lint doc benchmark notebook worksheets clean

demo: $(ENVIRONMENT)
	@$(RUN) $(SAGE) demo.sage
	@rm -f demo.sage.py

test: $(ENVIRONMENT)
	$(PY) tests/run_doctests.py $(SAGE)
	$(PY) -m pytest -q

lint: $(ENVIRONMENT)
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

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
