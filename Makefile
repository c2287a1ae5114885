PYTHON ?= python3
VENV := .venv

.PHONY: demo test

demo: $(VENV)/.installed
	$(VENV)/bin/phasedb demo --out demo

test: $(VENV)/.installed-test
	$(VENV)/bin/pytest -n 2 -ra

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet -e .
	touch $@

$(VENV)/.installed-test: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet -e ".[test]"
	touch $@
