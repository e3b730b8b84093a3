# Given Go and Python, each target sets up what it needs, under bin/ and .venv/.

PYTHON ?= python3
VENV := .venv
PY := $(VENV)/bin/python

GOLANGCI_VERSION := v2.15.0
GOLANGCI := bin/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)/apidiff
PLATFORMS := $(foreach os,linux darwin windows,$(os)/amd64 $(os)/arm64)

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
# Two runs of pip must not share the environment.
.NOTPARALLEL:
.PHONY: help build kernel lab test test-go test-jupyter test-latex test-browser lint lint-go lint-python cross bench study coverage fuzz gallery notebooks clean
.PHONY: api api-release

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-13s %s\n", $$1, $$2 }' Makefile

build: ## build bin/qn
	go build -o bin/qn ./cmd/qn

kernel: build $(PY)
	bin/qn install --prefix $(VENV)

lab: kernel $(VENV)/lab.installed ## open the tour in JupyterLab; LAB_FLAGS go to jupyter lab
	$(VENV)/bin/jupyter lab --allow-root $(LAB_FLAGS) notebooks/tour.ipynb

test: test-go test-jupyter ## run the Go tests, also under the race detector, then the Jupyter and Python tests

test-go:
	go test ./...
	go test -race -short -timeout 30m ./...

test-jupyter: build $(VENV)/test.installed
	$(PY) -m pytest --ignore tests/browser -m "not latex"

test-latex: build $(VENV)/test.installed ## compile saved figures, tables and the tour with TeX Live
	$(PY) -m pytest --ignore tests/browser -m latex

test-browser: build $(VENV)/browser.installed ## test in JupyterLab with Chromium; screenshots go to build/screenshots
	$(PY) -m pytest tests/browser

lint: lint-go lint-python ## check formatting, run the linters and check types

lint-go: $(GOLANGCI)
	@unformatted=$$(gofmt -l */) || exit 1; \
	if [ -n "$$unformatted" ]; then echo "These need gofmt -w:"; echo "$$unformatted"; exit 1; fi
	go vet ./...
	$(GOLANGCI) run

lint-python: $(VENV)/lint.installed
	$(PY) -m ruff check
	$(PY) -m ruff format --check
	$(PY) -m mypy

api: $(APIDIFF) ## check that Go programs written against the release still compile
	api/apidiff.sh check $(APIDIFF)

api-release: $(APIDIFF) ## at a release, record the Go API that make api holds later code to
	api/apidiff.sh record $(APIDIFF)

cross: $(VENV)/wheel.installed ## build wheels and plain binaries for Linux, macOS and Windows, into build/cross
	@set -e; for platform in $(PLATFORMS); do \
		QN_PLATFORM=$$platform $(PY) -m hatchling build --target wheel --directory build/cross; \
		CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/} \
			go build -trimpath -ldflags='-s -w' -o "build/cross/$$platform/" ./cmd/qn; \
	done

bench: build $(VENV)/bench.installed ## measure qn beside its peers; BENCH="chart sweep" picks some
	go build -o bin/timesolve ./bench/timesolve
	$(PY) -m bench.run $(BENCH)

study: ## measure each approximation's error, and then auto's, and rewrite the tables that auto and the manual use
	go run ./study/accuracy -write
	go run ./study/auto -write

coverage: ## count how often the simulator's intervals hold the true value
	go run ./study/coverage

FUZZ_TIME ?= 2m
fuzz: ## run each fuzz target for FUZZ_TIME
	@set -e; grep -r --include '*_test.go' -o '^func Fuzz[A-Za-z]*' */ | while IFS=': ' read -r file _ target; do \
		echo "$$target"; \
		go test "./$$(dirname "$$file")" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ_TIME) -fuzzminimizetime 1x; \
	done

gallery: build ## draw the pictures of docs/gallery.md
	mkdir -p docs/gallery
	awk '/^```/ { inside = /^```qn/; next } inside' docs/gallery.md | (cd docs/gallery && ../../bin/qn run - >/dev/null)

notebooks: kernel $(VENV)/test.installed ## run the notebooks again and save their outputs; NOTEBOOKS=FILE picks some
	$(PY) notebooks/refresh.py $(NOTEBOOKS)

clean: ## remove what the other targets made
	rm -rf bin build dist $(VENV)

$(PY):
	$(PYTHON) -m venv $(VENV)

# Any of the lists may include another.
$(VENV)/%.installed: requirements/%.txt $(wildcard requirements/*.txt) pyproject.toml | $(PY)
	$(PY) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

$(GOLANGCI):
	GOBIN="$(abspath $(@D))" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

$(APIDIFF):
	GOBIN="$(abspath $(@D))" go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
