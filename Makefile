MODULES := . examples bench
LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.bin/golangci-lint-$(LINT_VERSION)

.PHONY: test race lint bench

# Tests every module. It needs only Go: without chromium or redis-server, the
# tests that use them skip. Some tests read files that Go's cache does not watch.
test:
	@set -e; for m in $(MODULES); do echo "== test $$m"; go -C $$m test -count=1 ./...; done
	go test -tags purego ./...

# The race detector needs a C compiler.
race:
	@set -e; for m in $(MODULES); do echo "== race $$m"; go -C $$m test -race ./...; done
	go test -race -tags purego ./...

lint: $(LINT)
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "not gofmt-ed: $$unformatted"; exit 1; }
	@set -e; for m in $(MODULES); do echo "== lint $$m"; \
		go -C $$m mod tidy -diff; \
		go -C $$m vet ./...; \
		(cd $$m && $(LINT) run --config $(CURDIR)/.golangci.yml); \
	done
	$(LINT) run --build-tags purego ./internal/...

# Times every scenario on every peer. For fewer: make bench ARGS='-peers "stdlib|mvc" -time 10s'
bench:
	go -C bench run ./cmd/compare $(ARGS)

$(LINT):
	GOBIN=$(CURDIR)/.bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv $(CURDIR)/.bin/golangci-lint $@
