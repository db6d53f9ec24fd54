"""Each file that the browser's runtime is made of, with its version and hash.

These are apart from the versions that are installed. To move one, change its row: a wrong hash's error gives the
hash that was found. ui/marimo_site.py edits marimo's scripts, and says so if a new version no longer fits.
"""

from typing import NamedTuple

NPM = "npm"
PURE = "any"
WASM = "pyemscripten_2026_0_wasm32"
LINUX = "manylinux2014_x86_64"  # for a library with no other wheel, which also works without its compiled part
PYTHON_VERSION = "3.14"  # Pyodide's


class Pin(NamedTuple):
    """A package from npm, or a wheel for the `platform`."""

    name: str
    version: str
    platform: str
    sha256: str

    @property
    def file_name(self) -> str:
        """Its name in the cache."""
        return f"{self.name}-{self.version}.{'tgz' if self.platform == NPM else 'whl'}"


PYODIDE = Pin("pyodide", "314.0.8", NPM, "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb")
HIGHS = Pin("highs", "1.15.4", NPM, "a4a0b519778019c0ac31a66358348e4361afc5576576cad782e606633281def1")
MARIMO = Pin("marimo", "0.26.1", PURE, "e68bd51badf06929d5810bfdde9847df27a2903e90943e666a4c2f8afc58d02f")
# This is the first numpy with a wheel for Pyodide on PyPI.
NUMPY = Pin("numpy", "2.6.0rc1", WASM, "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8")

# What happviz needs to load, solve, draw and report a day.
CORE_LIBRARIES = (
    Pin("annotated_types", "0.8.0", PURE, "f072f4d804ea359e4eaf198b1af7a8b0943881a87f31bb764f8bf219bb9419e0"),
    Pin("et_xmlfile", "2.0.0", PURE, "7a91720bc756843502c3b7504c77b8fe44217c85c537d85037f0f536151b2caa"),
    Pin("jinja2", "3.1.6", PURE, "85ece4451f492d0c13c5dd7c13a64681a86afae63a5f347908daf103ce6d2f67"),
    Pin("markupsafe", "3.0.4", LINUX, "a8e9f292fcda89b324f2f5c91d13f1424a153e40fc2756f38ee23b15835ff300"),
    Pin("openpyxl", "3.1.5", PURE, "5282c12b107bffeef825f4617dc029afaf41d0ea60823bbb665ef3079dc79de2"),
    Pin("pulp", "3.3.2", PURE, "631b166f72086971a9597f7a0233ababa99bb8d50a01cd543f7758be5a9f86c0"),
    Pin("pydantic", "2.14.4", PURE, "653a2ad9f6d8858529c77c72717d0ea991d6c6837fe683246b2f4b2bbfc3fadc"),
    Pin("pydantic_core", "2.50.5", WASM, "b2910ec0fa5aeb9bef70156f2b79f4783978fdcfaa7b2f1b5d1814458d2e79a1"),
    Pin("traitlets", "5.16.1", PURE, "f775618166caa0396c8e337099240f2bd3e5e917d203b2e6fbe21a58d3cb1f6b"),
    Pin("typing_extensions", "4.16.0", PURE, "481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8"),
    Pin("typing_inspection", "0.4.5", PURE, "bc210535442b39e1bf2805e0c7a17dfd6a4ace760c84c7f7d16245d23a6b1c39"),
)
# What the lessons need on top of that.
NOTEBOOK_LIBRARIES = (
    MARIMO,
    NUMPY,
    Pin("anywidget", "0.11.0", PURE, "c574d9acc6503ad27b37a9acea48f957a8ba7c9c9876cfcb37898931c098ce9d"),
    Pin("comm", "0.2.3", PURE, "c615d91d75f7f04f095b30d1c1711babd43bdc6419c1be9886a85f2f4e489417"),
    Pin("ipywidgets", "8.1.9", PURE, "f2b8cbcaae10252b809fbe4d7470db75c09b769a32cbf816d20e5ca6d3c5a79d"),
    Pin("markdown", "3.11.4", PURE, "2e30b19cead1968f391206e184ca67dfe6805c2eb8f383fb07b4dc90f8288075"),
    Pin("msgspec", "0.23.0", WASM, "1836f50ad87e7c56600b648a1b75c3bbcce62835cb1f489435fc5fee8d068831"),
    Pin("narwhals", "2.31.0", PURE, "0c24d825592f8dee23e9fc869d7a129456481f6e7708def3091d04f68efafde6"),
    Pin("packaging", "26.4", PURE, "81383611a09c1bc0b08b76e0fd5829d7c6824c65b27a6aee339da133f4233ea2"),
    Pin("psygnal", "0.17.0", PURE, "65ccbeffccd958cf83790bb1f91756affff644d94fd66a214c080f2bd27d4d85"),
    Pin("pygments", "2.21.1", PURE, "25abec17e464ad42ce80606a0f2f9d9097c59868e168ec41f28620c1d74f15e6"),
    Pin("pymdown_extensions", "11.0.2", PURE, "259910762019732caa1dfd76f3faa62c59f191d46573e80bcb1d13c0f675bbe5"),
    Pin("pyyaml", "6.0.5", LINUX, "33a42822785818bfb7622680a044ac602ff6552c4fd42b126d6ffeee0829e041"),
    Pin("tomlkit", "0.15.3", PURE, "a83ce6de3b648e68dd9b50aabadad749ba823eb58b1d026f3c0a283c4767a9c1"),
)
ALL = (PYODIDE, HIGHS, *CORE_LIBRARIES, *NOTEBOOK_LIBRARIES)
