PYTHON ?= python3
BIN := .venv/bin
BENCHMARK := $(BIN)/python -m tests.benchmarks
FIRMWARE_STUBS := .venv/stubs/rp2 .venv/stubs/esp32

.PHONY: run test manifest lint mutation benchmarks fit-benchmarks tune clean

run: .venv/installed
	@mkdir -p build
	$(BIN)/pvpeak track --calibrate --port 'sim://?weather=clouds&speed=8' --duration 120 --plot build/run.png

test: .venv/installed-dev manifest
	$(BIN)/python -m tests.interpreters
	$(BIN)/pytest -n auto --dist worksteal

# The list of the firmware's files, which mip and pvpeak flash install.
manifest: .venv/installed-dev
	$(BIN)/python -m tests.firmware.test_manifest

lint: .venv/installed-dev $(FIRMWARE_STUBS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	for stubs in $(FIRMWARE_STUBS); do \
		MYPYPATH=$$stubs $(BIN)/mypy --config-file=.ci/mypy-firmware.ini --custom-typeshed-dir=$$stubs \
			--cache-dir=$$stubs-cache || exit 1; \
	done

# Those that need no emulator. They take about two hours on two cores.
benchmarks: .venv/installed-dev
	for name in field tracking builds circuits charging charging_limits charging_days history network; do \
		$(BENCHMARK).$$name || exit 1; \
	done

fit-benchmarks: .venv/installed-dev
	for name in accuracy speed batch datasheets predictions; do $(BENCHMARK).fit_$$name || exit 1; done
	$(BENCHMARK).reading

mutation: .venv/installed-dev
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[mutation]'
	$(BIN)/python -m tests.firmware.guards.mutation

tune: .venv/installed-dev
	$(BENCHMARK).tune_rivals

clean:
	rm -rf .venv build dist

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@

# Apart from the host's packages, since they replace the standard library's own stubs.
.venv/stubs/%: | .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --target $@ 'micropython-$*-stubs==1.29.*'
