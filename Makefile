VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64
PYTHON ?= python3
LDFLAGS = -s -w -X github.com/osasim/osasim/internal/version.stamp=$(VERSION)

# The linter takes minutes to build, so it is kept outside the tree, and out of go.mod.
LINT_VERSION = v2.15.0
LINT_DIR ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/osasim/golangci-lint-$(LINT_VERSION)

.PHONY: build test portable race lint integration study mutants soak fuzz bench dist python wheel

build:
	CGO_ENABLED=0 go build -ldflags '$(LDFLAGS)' -o bin/ ./cmd/osasim

test:
	go test ./...

# The stored digits must also come out with less of the vector code, and with none.
portable:
	GODEBUG=cpu.avx512bw=off go test -count 1 ./internal/random ./internal/bitset
	GODEBUG=cpu.avx512bw=off go test -count 1 -run Release ./cmd/osasim
	GODEBUG=cpu.avx2=off go test -count 1 ./internal/random ./internal/bitset ./nodes/...
	GODEBUG=cpu.avx2=off go test -count 1 -run 'Release|Docs' ./cmd/osasim

race:
	go test -race -run 'Concurrent' ./campaign/... ./internal/store ./cmd/osasim

lint: $(LINT_DIR)/golangci-lint
	$(LINT_DIR)/golangci-lint run

$(LINT_DIR)/golangci-lint:
	GOBIN=$(LINT_DIR) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

# Needs root, Slurm, munge and Chromium: see .ci/run.
integration:
	go test -tags integration -count 1 -timeout 30m -run Integration -v ./cmd/osasim

# The coverage of the intervals, over up to 1,000 seeds each. One package at a time, so that results show as they come.
study:
	OSASIM_STUDY=1 go test -p 1 -count 1 -timeout 6h -run 'Coverage|Extreme|DenseGrid|OtherColumns|GeneralEngine|TwoEngines|ChainsLimit' -v ./batchmeans ./campaign ./traffic/capture ./cmd/osasim ./examples

# Bugs planted in copies of the engine, which validate must find.
mutants:
	OSASIM_MUTANTS=1 go test -count 1 -timeout 1h -run PlantedBugs -v ./cmd/osasim

# A thousand kills at seeded moments must leave the bytes of an unbroken run.
soak:
	OSASIM_KILLS=1000 go test -count 1 -timeout 1h -run Soak -v ./cmd/osasim

FUZZTIME ?= 200000x
fuzz:
	go test -run '^$$' -fuzz FuzzScenario -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./scenarios
	go test -run '^$$' -fuzz FuzzCapture -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./traffic/capture
	go test -run '^$$' -fuzz FuzzLink -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./scenarios
	go test -run '^$$' -fuzz FuzzFrames -fuzztime $(FUZZTIME) -fuzzminimizetime 1s ./campaign

bench: build
	go run ./bench $(SECTIONS)
	$(if $(SECTIONS),,cd python && if $(PYTHON) -c "import pandas"; then OSASIM=../bin/osasim $(PYTHON) bench.py; fi)

python: build
	cd python && $(PYTHON) -m flake8 . && $(PYTHON) -m mypy . --exclude tests && PATH="$(CURDIR)/bin:$$PATH" $(PYTHON) -m pytest -q

# The platform tags of the wheels.
TAG_linux/amd64 = manylinux2014_x86_64 musllinux_1_1_x86_64
TAG_linux/arm64 = manylinux2014_aarch64 musllinux_1_1_aarch64
TAG_darwin/amd64 = macosx_12_0_x86_64
TAG_darwin/arm64 = macosx_12_0_arm64
TAG_windows/amd64 = win_amd64
TAG_windows/arm64 = win_arm64
WHEELS ?= dist

wheel:
	set -e; $(foreach platform,$(PLATFORMS),$(foreach tag,$(TAG_$(platform)), \
		python/build-wheel $(platform) $(tag) $(WHEELS) '$(LDFLAGS)' $(PYTHON) $(VERSION);))

dist:
	rm -rf dist && mkdir dist
	set -e; for platform in $(PLATFORMS); do \
		os=$${platform%/*}; arch=$${platform#*/}; name=osasim-$(VERSION)-$$os-$$arch; \
		CGO_ENABLED=0 GOOS=$$os GOARCH=$$arch go build -ldflags '$(LDFLAGS)' -trimpath -o dist/$$name/ ./cmd/osasim; \
		cp -R README.md docs dist/$$name/; \
		if [ $$os = windows ]; then (cd dist && zip -qr $$name.zip $$name); else tar -czf dist/$$name.tar.gz -C dist $$name; fi; \
		rm -r dist/$$name; \
	done
	cd dist && if command -v sha256sum >/dev/null; then sha256sum osasim-*; else shasum -a 256 osasim-*; fi >SHA256SUMS
