PYTHON ?= python3
PORT ?= 8000
# Without bytecode on disk, every worker compiles the source and rewrites the tests' assertions again.
PYTEST = PYTHONDONTWRITEBYTECODE= .venv/bin/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: run test quick lint messages translations lock

run: .venv/requirements.installed
	exec .venv/bin/python manage.py serve --demo --port $(PORT)

test: .venv/requirements-dev.installed
	$(PYTEST) $(TESTS)

quick: .venv/requirements-dev.installed
	$(PYTEST) -m 'not (browser or server or slow)' $(TESTS)

lint: .venv/requirements-dev.installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

# These two need gettext. The first finds new strings in the source; the second compiles their translations.
messages: .venv/requirements-dev.installed
	.venv/bin/python manage.py makemessages --all --no-location --no-obsolete --no-wrap \
		--ignore tests --ignore benchmarks --ignore data --ignore 'requirements*' --ignore constraints.txt

translations:
	for catalogue in locale/*/LC_MESSAGES/django.po; do msgfmt --check -o $${catalogue%.po}.mo $$catalogue || exit; done

# Moves every package to the newest version that its range allows.
lock: .venv/requirements-dev.installed
	.venv/bin/uv pip compile requirements-dev.txt --upgrade --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make lock" --quiet --output-file constraints.txt

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Collective needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/%.installed: %.txt requirements.txt constraints.txt | .venv/bin/pip
	.venv/bin/pip install --disable-pip-version-check --quiet --requirement $< --constraint constraints.txt
	touch $@
