MODULES := . examples bench
LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.bin/golangci-lint-$(LINT_VERSION)
HTMX := htmx2@npm:htmx.org@2.0.11 htmx-ext-sse@2.2.4 htmx4@npm:htmx.org@4.0.2
NEXT_GO := go1.27.3
FUZZ ?= .
FUZZTIME ?= 2m
PLATFORMS ?= windows/amd64 darwin/arm64 linux/arm64 linux/386
REQUESTS ?= 1000000
FIRST_RELEASE := 32ac8facd2d01d2a57eef635172b0618ffa9de01

# The packages that have other code under the purego tag, and the one that they decide for.
PUREGO := ./internal/call/... ./internal/test/fastpaths ./internal/codec/jsoncodec ./internal/input/upload

# Without the checkout's path in the build cache's keys, every clone shares one cache.
export GOFLAGS := $(GOFLAGS) -trimpath

.PHONY: test htmx release released-examples api lint race test-next cross fuzz soak bench loopback footprint

# Tests every module. It needs only Go: without chromium, htmx, redis-server or PostgreSQL,
# the tests that use them skip. Some tests read files that Go's cache does not watch.
test:
	@set -e; for m in $(MODULES); do echo "== test $$m"; go -C $$m test -count=1 ./...; done

# Installs the releases of htmx that addon/htmx is tested against. It needs npm.
htmx:
	npm install --prefix .bin/npm --no-save --ignore-scripts --no-audit --no-fund $(HTMX)

# What is checked before a release: what .ci/run checks, and the slow rest.
release: htmx test released-examples lint race test-next cross
	go test -race -tags purego ./...
	go test -gcflags='-N -l' ./internal/call/typedcall
	go -C examples test -race ./...
	go -C bench test -race ./...

# Tests the first release's examples, from git's history, against today's library.
released-examples:
	.ci/released-examples $(FIRST_RELEASE)

# Records the exported API in api.txt, which make test holds the library to.
api:
	go test ./internal/test/api -count=1 -v -run '^TestTheRecordedAPIIsKept$$' -record

# jsoniter leans on the runtime's internals, so the library is also tested on a
# later Go than go.mod names. The go command downloads it.
test-next:
	GOTOOLCHAIN=$(NEXT_GO) go test -count=1 ./...

# Builds the library for other platforms, and vets it there with its tests.
cross:
	@set -e; for p in $(PLATFORMS); do echo "== cross $$p"; \
		export GOOS=$${p%/*} GOARCH=$${p#*/} CGO_ENABLED=0; go build ./...; go vet ./...; \
	done

# Runs each fuzz target of the library for FUZZTIME; make test runs only their seeds.
# FUZZ is a regular expression on folder/Name: make fuzz FUZZ='pattern/|Accept' FUZZTIME=30s
fuzz:
	@set -e; ran=; for dir in $$(go list -f '{{if or .TestGoFiles .XTestGoFiles}}{{.ImportPath}}{{end}}' ./... | sed "s|^$$(go list -m)|.|"); do \
		for name in $$(sed -n 's/^func \(Fuzz[[:alnum:]_]*\)(.*/\1/p' $$dir/*_test.go); do \
			echo "$$dir/$$name" | grep -Eq '$(value FUZZ)' || continue; \
			echo "== fuzz $$dir/$$name"; ran=yes; \
			go test $$dir -run '^$$' -fuzz "^$$name\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x; \
		done; \
	done; test -n "$$ran" || { echo "FUZZ matches no fuzz target"; exit 1; }

# Sends Conduit REQUESTS good and bad requests over 256 connections, and stops it under
# that load; make test does the same with 4,000.
soak:
	go -C examples test ./conduit -count=1 -v -timeout 0 -run '^TestSoak$$' -soak $(REQUESTS)

# Tests the library, and the safe twins of its unsafe code, under the race
# detector, which needs a C compiler.
race:
	go test -race ./...
	go test -race -tags purego $(PUREGO)

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not gofmt-ed: $$unformatted"; exit 1; }
	@set -e; for m in $(MODULES); do echo "== lint $$m"; \
		go -C $$m mod tidy -diff; \
		go -C $$m vet ./...; \
		(cd $$m && $(LINT) run --config $(CURDIR)/.golangci.yml); \
	done
	go -C bench vet -tags lean ./...
	$(LINT) run --build-tags purego $(PUREGO)
	go build -o .bin/mvcvet ./cmd/mvcvet
	go -C examples vet -vettool=$(CURDIR)/.bin/mvcvet ./...

# Times every scenario on every peer. For fewer: make bench ARGS='-peers "stdlib|mvc" -scenarios shop/ -time 10s'
bench:
	go -C bench run ./cmd/compare $(ARGS)

# Measures servers' CPU time for a request over loopback. It needs Linux.
loopback:
	go -C bench run ./cmd/loopback $(ARGS)

# Measures the size and the start-up time of hello, beside gin's and net/http's.
footprint:
	go -C bench run ./cmd/footprint

$(LINT):
	GOBIN=$(CURDIR)/.bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv $(CURDIR)/.bin/golangci-lint $@
