"""A rule's digest changes with its behaviour, and with nothing else."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from hmanet._digest import Opaque, digest

# In each, the behaviour of `rule` depends on what stands for @@.
RULES = {
    "constant": "def rule(n): return @@",
    "default": "def rule(n, w=@@): return w",
    "keyword": "def rule(n, *, w=@@): return w",
    "closure": "rule = (lambda w: lambda n: w)(@@)",
    "global": "W = {'a': [@@]}\ndef rule(n): return W['a'][0]",
    "comprehension": "W = @@\ndef rule(n): return [W for _ in n]",
    "recursion": "def a(n): return b(n)\ndef b(n): return a(n - 1) if n else @@\nrule = a",
    "attribute": "def rule(n): return rule.w\nrule.w = @@",
    "set": "S = {'head', 'member', 'b', 'x@@'}\ndef rule(n): return n in S or n in {'a', 'b'}",
    "partial": "import functools\nrule = functools.partial(lambda w, n: w, @@)",
    "cache": "import functools\n@functools.cache\ndef f(): return @@\ndef rule(n): return f()",
    "decorator": "import contextlib\n@contextlib.contextmanager\ndef f(): yield @@\nrule = f",
    "object": "class M:\n def __call__(s, n): return s.w\nrule = M()\nrule.w = @@",
    "base": "class B:\n @property\n def w(s): return @@\nclass M(B):\n def f(s, n): return s.w\n"
    "rule = M().f",
    "hidden state": "class M:\n def __getstate__(s): return {}\nrule = M()\nrule.w = @@",
    "slots": "class M:\n __slots__ = 'w'\nrule = M()\nrule.w = @@",
    "dataclass": "import dataclasses as d\n@d.dataclass\nclass M:\n w: float\nrule = M(@@)",
    "enum": "import enum\nclass E(enum.Enum):\n A = @@\ndef rule(n): return E.A.value",
    "named tuple": "import collections as c\nP = c.namedtuple('P', 'w')(@@)\nrule = lambda n: P.w",
    "weights": "import numpy as np\nW = np.zeros(9999)\nW[5000] = @@\nrule = lambda n: np.exp(W)",
    "frame": "import pandas as pd\nT = pd.DataFrame({'w': [@@], 'r': 'a'})\nrule = lambda n: T.w",
    "generator": "import random\nrandom.seed(@@)\ndef rule(n): return random.random()",
    "numpy's generator": "import numpy as np\nnp.random.seed(int(@@ * 10))\n"
    "def rule(n): return np.random.rand()",
    "file": "from pathlib import Path\nP = Path('w')\nP.write_text('@@')\n"
    "def rule(n): return P.read_text()",
}


def digest_of(source):
    scope = {"__name__": "__main__"}
    exec(source, scope)
    return digest(scope["rule"])


def in_new_session(source, hash_seed=0):
    program = f"{source}\nfrom hmanet._digest import digest\nprint(digest(rule))"
    environment = {**os.environ, "PYTHONHASHSEED": str(hash_seed)}
    return subprocess.check_output([sys.executable, "-Bc", program], env=environment, text=True)


@pytest.mark.parametrize("source", RULES.values(), ids=RULES)
def test_it_follows_behaviour_and_not_lines(source):
    first = digest_of(source.replace("@@", "0.1"))
    assert digest_of("\n\n# moved\nunused = 1\n" + source.replace("@@", "0.1")) == first
    assert digest_of(source.replace("@@", "0.2")) != first


def test_it_is_the_same_in_another_session():
    sources = [source.replace("@@", "0.1") for source in RULES.values()]
    program = f"rule = []\nfor s in {sources!r}:\n exec(s, g := {{'__name__': '__main__'}})\n"
    program += " rule.append(g['rule'])"
    assert in_new_session(program, 1) == in_new_session(program, 2)


@pytest.mark.parametrize(
    "source",
    [
        "import mine\ndef rule(n): return mine.score(n)",
        "from mine import score as rule",
        "import mine\ndef rule(n): return getattr(mine, 'score')(n)",
        "def rule(n):\n import mine\n return mine.score(n)",
    ],
)
def test_it_follows_the_users_modules(source):
    Path("mine.py").write_text("import deeper\ndef score(n): return deeper.W")
    Path("deeper.py").write_text("W = 0.1")
    first = in_new_session(source)
    Path("deeper.py").write_text("# moved\n\nW = 0.1")
    assert in_new_session(source) == first
    assert in_new_session(f"import deeper\ndeeper.W = 0.3\n{source}") != first
    Path("deeper.py").write_text("W = 0.2")
    assert in_new_session(source) != first


def test_it_follows_installed_packages():
    module = Path("site-packages/theirs.py")
    module.parent.mkdir()
    source = "import sys\nsys.path.append('site-packages')\nfrom theirs import rule"
    module.write_text("def rule(n): return 0.1")
    first = in_new_session(source)
    assert in_new_session(source) == first
    module.write_text("def rule(n): return 0.25")
    assert in_new_session(source) != first


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def rule(n): return open('w').read()", "open"),
        ("import numpy as np\ndef rule(n): return np.load('w.npy')", "numpy.load"),
        ("def rule(n):\n import numpy\n return numpy.load('w.npy')", "numpy.load"),
        ("import os\ndef rule(n): return os.environ['W']", "uses os"),
        ("from os import environ\ndef rule(n): return environ['W']", "uses os"),
        ("def rule(n): return eval('W')", "eval"),
        ("G = (x for x in [1])\ndef rule(n): return next(G)", "generator"),
    ],
)
def test_what_it_cannot_see_is_named(source, cause):
    with pytest.raises(Opaque, match=cause):
        digest_of(source)


@pytest.mark.extra
def test_it_follows_a_model_of_scikit_learn():
    source = (
        "from sklearn.ensemble import RandomForestRegressor as Forest\n"
        "model = Forest(3, random_state=1).fit([[0], [1], [2]], [0, @@, 1])\n"
        "def rule(n): return model.predict([[n.energy]])"
    )
    first = in_new_session(source.replace("@@", "0.1"), 1)
    assert in_new_session(source.replace("@@", "0.1"), 2) == first
    assert in_new_session(source.replace("@@", "0.2"), 1) != first
