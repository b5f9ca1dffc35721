# docs/building.md describes each target.

# Debian's packages install for Debian's own Python, which need not be the first on the PATH.
PYTHON ?= $(if $(wildcard /etc/debian_version),/usr/bin/python3,python3)
BLENDER ?= blender
SHARED ?= ../shared
PREFIX ?= /usr/local

# What the user names reaches the recipes through the environment, unexpanded, so it is never read as code.
$(foreach name,SAMPLE MESH ONLY SHARED PREFIX DESTDIR PLATFORMS,$(eval override export $(name) := $$(value $(name))))
export PYTHONPATH := $(CURDIR)/addon
export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT := 1
export DOTNET_NOLOGO := 1
export MSBUILDDISABLENODEREUSE := 1

SOURCES := Directory.Build.props $(shell find native -name bin -prune -o -name obj -prune -o -type f -print)
# Debian's Blender takes the first Python of its version on the PATH, and one from pyenv or a venv may lack NumPy.
BLENDER_PATH = $(if $(filter /usr/bin/blender,$(shell command -v $(BLENDER))),PATH="/usr/bin:$$PATH")
RUN_BLENDER = $(BLENDER_PATH) $(BLENDER) --background --factory-startup --python-exit-code 1 --python

.PHONY: all quick demo test lint test-blenders corpus bench pictures dist test-dist install schema clean
.NOTPARALLEL:

all: out/whole.built

quick: out/quick.built

out/whole.built out/quick.built: out/%.built: $(SOURCES)
	@build/setup.sh build
	@rm -f out/*.built && mkdir -p out && touch out/started
	@$(PYTHON) build/libraries.py $*
	@mv out/started $@

demo: setup-demo all
	@$(RUN_BLENDER) examples/blender/demo.py -- $${SAMPLE:+--sample="$$SAMPLE"} $${MESH:+--mesh="$$MESH"} --out out/demo

test: setup-test all
	@$(PYTHON) build/test.py $$ONLY

lint: setup-test
	@$(PYTHON) build/test.py dotnet-format analyzers flake8 mypy gcc

# Every step runs, whichever fail.
corpus: setup-corpus all
	@test -d "$$SHARED/corpus" || { echo "There is no corpus in $$SHARED. Name its folder with SHARED=."; exit 1; }
	@failed=; tools=$$SHARED/tools; export CORPUS="$$(cd "$$SHARED/corpus" && pwd)"; \
	step() { name=$$1; shift; echo "== $$name"; $(PYTHON) "$$@" || failed="$$failed $$name"; }; \
	step images "$$tools/scoreboard.py" images out/corpus/images; \
	step surfaces "$$tools/scoreboard.py" surfaces out/corpus/surfaces; \
	step surface_triangles "$$tools/scoreboard.py" surfaces out/corpus/surface_triangles --method surface_triangles; \
	for board in repeats buildings photos; do step $$board "$$tools/board_$$board.py" out/corpus/$$board; done; \
	step checks -m pytest -q -rsfE tests/*/corpus_*.py; \
	test -z "$$failed" || { echo "These steps failed:$$failed"; exit 1; }

bench: setup-bench all
	@$(PYTHON) tests/benchmarks/run.py $$ONLY

# A script whose name starts with an underscore draws nothing itself.
pictures: setup-pictures all
	@set -e; for script in build/pictures/[a-z]*.py; do echo "$$script"; $(PYTHON) "$$script"; done

dist: setup-dist
	@$(PYTHON) build/packages.py dist $$PLATFORMS

test-dist: setup-test-dist all dist
	$(PYTHON) -m pytest -q -rsfE tests/packages

# Blender 3.4 as an add-on, and each newer one that can be set up as an extension.
test-blenders: setup-test all dist
	@found=$(BLENDER); for suite in trixie sid; do \
	    if launcher=$$(build/setup-blender.sh $$suite); then found=$$found:$$launcher; \
	    else echo "NOT RUN: the Blender of Debian $$suite could not be set up."; fi; \
	done; \
	TEXGRAFT_BLENDERS=$$found TEXGRAFT_ZIP="$$(ls -t "$$PWD"/dist/texgraft-*-linux-x64.zip | head -n 1)" \
	    $(PYTHON) -m pytest -q -rsfE tests/blender

install: all
	@$(PYTHON) build/packages.py install "$$DESTDIR$$PREFIX"

# After a change of options: rewrites the reference page, and adds what is new to the frozen schema.
schema: quick
	@$(PYTHON) build/schema.py

clean:
	rm -rf out dist addon/texgraft/engine/lib native/*/bin native/*/obj tests/*/bin tests/*/obj

setup-%:
	@build/setup.sh build $*
