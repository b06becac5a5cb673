# Each target sets up what it needs, in .venv and build/.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake cpp/include cpp/src cpp/bindings python \
	-type f ! -name '*.pyc')
CPP_FILES := $(shell find cpp examples -name '*.cpp' -o -name '*.hpp')

# The C++ builds take LAPACK from a wheel, so that they need no system package.
OPENBLAS = $(shell "$(BIN)/python" -c "import glob, scipy_openblas32 as o; \
	print(glob.glob(o.get_lib_dir() + '/libscipy_openblas*')[0])")
LAPACK = "-DPOLEWRIGHT_LAPACK_LIBRARIES=$(OPENBLAS)" -DPOLEWRIGHT_LAPACK_PREFIX=scipy_
CONFIGURE = "$(BIN)/cmake" -G Ninja --log-level=WARNING
SANITIZERS := -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS

.PHONY: example test test-python build-cpp test-cpp sanitize test-packages lint format benchmark \
	tools clean
.NOTPARALLEL:

example: .venv/polewright.stamp
	@"$(BIN)/python" examples/cart_pole.py

test: test-cpp test-python

test-python: .venv/polewright.stamp .venv/test.stamp
	"$(BIN)/python" -m pytest -q

build-cpp: .venv/test.stamp
	$(CONFIGURE) -B build/cpp $(LAPACK) -DPOLEWRIGHT_TESTS=ON -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
	"$(BIN)/cmake" --build build/cpp

test-cpp: build-cpp
	"$(BIN)/ctest" --test-dir build/cpp --output-on-failure

sanitize: .venv/test.stamp
	$(CONFIGURE) -B build/sanitize $(LAPACK) -DPOLEWRIGHT_TESTS=ON -DPOLEWRIGHT_WARNINGS=ON \
		-DCMAKE_BUILD_TYPE=Sanitize "-DCMAKE_CXX_FLAGS_SANITIZE=$(SANITIZERS)"
	"$(BIN)/cmake" --build build/sanitize
	"$(BIN)/ctest" --test-dir build/sanitize --output-on-failure -j 2

test-packages: build-cpp
	bash .ci/packages $(LAPACK)

lint: .venv/lint.stamp .venv/test.stamp
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/clang-format" --dry-run --Werror $(CPP_FILES)
	bash .ci/tidy $(filter %.cpp,$(CPP_FILES))

format: .venv/lint.stamp
	"$(BIN)/ruff" format
	"$(BIN)/clang-format" -i $(CPP_FILES)

benchmark: .venv/polewright.stamp .venv/benchmark.stamp
	"$(BIN)/python" benchmarks/run.py $(ARGS)

tools: .venv/test.stamp .venv/lint.stamp .venv/benchmark.stamp

clean:
	rm -rf .venv build dist

.venv/build.stamp: requirements/build.txt
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --no-compile --requirement $<
	@touch $@

.venv/%.stamp: requirements/%.txt .venv/build.stamp
	"$(BIN)/python" -m pip install --quiet --no-compile --requirement $<
	@touch $@

.venv/polewright.stamp: $(SOURCES) .venv/build.stamp
	@echo "Compiling polewright; the first time takes a minute or two."
	@"$(BIN)/python" -m pip install --quiet --no-build-isolation \
		--config-settings=build-dir=build/python .
	@touch $@
