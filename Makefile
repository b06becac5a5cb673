# Each target sets up what it needs, in .venv and build/.
PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# Packages are installed without bytecode. Unless the first import may save it, each of the many
# processes that the tests start compiles NumPy and SciPy again.
unexport PYTHONDONTWRITEBYTECODE
JOBS := $(shell getconf _NPROCESSORS_ONLN)
PYTEST := -m pytest -q --numprocesses logical --dist worksteal

SOURCES := pyproject.toml CMakeLists.txt $(shell find cmake cpp/include cpp/src cpp/bindings python \
	-type f ! -name '*.pyc')
CPP_FILES := $(shell find cpp examples -name '*.cpp' -o -name '*.hpp')
C_FILES := $(shell find tests examples -name '*.c')

# The C++ builds take LAPACK from a wheel, so that they need no system package.
OPENBLAS = $(shell "$(BIN)/python" -c "import glob, scipy_openblas32 as o; \
	print(glob.glob(o.get_lib_dir() + '/libscipy_openblas*')[0])")
LAPACK = "-DPOLEWRIGHT_LAPACK_LIBRARIES=$(OPENBLAS)" -DPOLEWRIGHT_LAPACK_PREFIX=scipy_
HEADERS := $(CURDIR)/.venv/headers
CATCH2 := $(HEADERS)/catch2/install/include
EIGEN := $(HEADERS)/cmeel.prefix/include/eigen3
TESTS := -DPOLEWRIGHT_TESTS=ON "-DPOLEWRIGHT_CATCH2=$(CATCH2)" "-DPOLEWRIGHT_EIGEN=$(EIGEN)"
CONFIGURE = "$(BIN)/cmake" -G Ninja --log-level=WARNING
SANITIZERS := -O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS

.PHONY: example test test-python test-cpp test-seeds sanitize test-packages test-cmake-package \
	test-python-package test-windows test-oldest test-other-lapack test-newest test-free-threaded \
	test-eigen5 test-cortex-m4 test-libc++ test-aarch64 build-macos lint format manual pictures tables benchmark tools clean
.NOTPARALLEL:

example: .venv/polewright.stamp
	@"$(BIN)/python" examples/cart_pole.py

test: test-cpp test-python

test-python: .venv/polewright.stamp .venv/test.stamp
	"$(BIN)/python" $(PYTEST)

# In the Python module's build folder, so that the core is compiled once.
test-cpp: .venv/polewright.stamp .venv/test.stamp .venv/headers.stamp
	$(CONFIGURE) -B build/python $(LAPACK) $(TESTS)
	"$(BIN)/cmake" --build build/python --target polewright_tests
	"$(BIN)/ctest" --test-dir build/python --output-on-failure -j $(JOBS)

SEEDS ?= 1 2 3
test-seeds:
	for seed in $(SEEDS); do POLEWRIGHT_SEED=$$seed $(MAKE) test || exit; done

sanitize: .venv/test.stamp .venv/headers.stamp
	$(CONFIGURE) -B build/sanitize $(LAPACK) $(TESTS) -DPOLEWRIGHT_WARNINGS=ON \
		-DCMAKE_BUILD_TYPE=Sanitize "-DCMAKE_CXX_FLAGS_SANITIZE=$(SANITIZERS)"
	"$(BIN)/cmake" --build build/sanitize
	"$(BIN)/ctest" --test-dir build/sanitize --output-on-failure -j $(JOBS)

test-packages: test-cmake-package test-python-package

test-cmake-package: .venv/test.stamp .venv/headers.stamp
	OPENBLAS="$(OPENBLAS)" HEADERS="$(HEADERS)" bash .ci/cmake-package

test-python-package: .venv/test.stamp
	bash .ci/python-package

test-windows: .venv/zig.stamp .venv/headers.stamp
	bash .ci/windows $(TESTS)

test-libc++ test-aarch64: .venv/headers.stamp
	bash .ci/other-platform $(@:test-%=%) $(TESTS)

build-macos: .venv/zig.stamp .venv/headers.stamp
	bash .ci/other-platform macos $(TESTS)

# It needs Debian's gcc-arm-none-eabi, libnewlib-arm-none-eabi and qemu-system-arm.
test-cortex-m4: .venv/polewright.stamp .venv/test.stamp
	PYTHONPATH=examples "$(BIN)/python" tests/compiled.py

test-oldest:
	$(PYTHON) -m venv build/oldest
	build/oldest/bin/python -m pip install --quiet --requirement requirements/test.txt \
		--constraint requirements/oldest.txt .
	build/oldest/bin/python $(PYTEST)

test-other-lapack: .venv/polewright.stamp
	bash .ci/other-lapack $(PYTEST)

test-newest:
	bash .ci/newest newest python-gil $(PYTEST)

test-free-threaded:
	bash .ci/newest free-threaded python-freethreading $(PYTEST)

# Only the tests that include Eigen are compiled again. PyPI has no Eigen 5.
test-eigen5: .venv/polewright.stamp .venv/test.stamp .venv/headers.stamp build/eigen5
	$(CONFIGURE) -B build/python $(LAPACK) $(TESTS) \
		"-DPOLEWRIGHT_OTHER_EIGEN=$(CURDIR)/build/eigen5/include/eigen3"
	"$(BIN)/cmake" --build build/python --target polewright_other_eigen_tests
	build/python/cpp/tests/polewright_other_eigen_tests

build/eigen5:
	micromamba create --quiet --yes --prefix "$(CURDIR)/$@" --override-channels \
		--channel conda-forge 'eigen=5'

lint: .venv/lint.stamp .venv/test.stamp .venv/headers.stamp
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/check-jsonschema" --builtin-schema vendor.github-workflows .github/workflows/*.yml
	"$(BIN)/clang-format" --dry-run --Werror $(CPP_FILES) $(C_FILES)
	CPLUS_INCLUDE_PATH="$(CATCH2):$(EIGEN)" bash .ci/tidy $(filter %.cpp,$(CPP_FILES))

format: .venv/lint.stamp
	"$(BIN)/ruff" format
	"$(BIN)/clang-format" -i $(CPP_FILES) $(C_FILES)

manual: .venv/polewright.stamp .venv/manual.stamp
	"$(BIN)/sphinx-build" --quiet --fail-on-warning docs build/manual
	@echo "Open build/manual/index.html"

pictures: .venv/polewright.stamp .venv/test.stamp
	"$(BIN)/python" docs/draw.py

tables: .venv/polewright.stamp
	@"$(BIN)/python" examples/paper_tables.py

benchmark: .venv/polewright.stamp .venv/benchmark.stamp
	"$(BIN)/python" benchmarks/run.py $(ARGS)

tools: .venv/headers.stamp .venv/test.stamp .venv/lint.stamp .venv/manual.stamp .venv/benchmark.stamp

clean:
	rm -rf .venv build dist

.venv/build.stamp: requirements/build.txt
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --no-compile --requirement $<
	@touch $@

# These wheels only carry headers, so the Python that they name does not matter.
.venv/headers.stamp: requirements/headers.txt .venv/build.stamp
	"$(BIN)/python" -m pip install --quiet --no-compile --no-deps --ignore-requires-python \
		--upgrade --target "$(HEADERS)" --requirement $<
	@touch $@

.venv/%.stamp: requirements/%.txt .venv/build.stamp
	"$(BIN)/python" -m pip install --quiet --no-compile --requirement $<
	@touch $@

.venv/polewright.stamp: $(SOURCES) .venv/build.stamp
	@echo "Compiling polewright; the first time takes a minute or two."
	@"$(BIN)/python" -m pip install --quiet --no-build-isolation \
		--config-settings=build-dir=build/python .
	@touch $@
