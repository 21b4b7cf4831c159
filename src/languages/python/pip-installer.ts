/** Does with venv and pip what uv would: picks an interpreter, and installs or pins what `project.json` asks for. */
export const PIP_INSTALLER: string = String.raw`import glob, json, os, re, shutil, subprocess, sys

def stop(message, status=1):
    print(message, file=sys.stderr)
    sys.exit(status)

def run(*words):
    status = subprocess.call(words)
    if status:
        sys.exit(status)

os.chdir(os.path.dirname(os.path.abspath(__file__)))
# The folder's real path may hold a colon, which venv refuses.
here = os.environ.get("PWD", ".")
here = here if os.path.realpath(here) == os.getcwd() else "."
with open("project.json", encoding="utf-8") as file:
    project = json.load(file)
asked = project.get("python", "")
# A version stands for the program of that name.
named = shutil.which(re.sub(r"^(\d+(\.\d+)?)(\.\d+)?$", r"python\1", asked)) if asked else None

def select(python):
    run(python, "-I", "-c", "import sys; print(sys.executable)")
    sys.exit()

# "select" names the interpreter that an install would take, and writes nothing.
if sys.argv[1] == "select":
    sys.dont_write_bytecode = True
    sys.path += glob.glob("bootstrap/lib/*/site-packages")

# An empty environment needs no pip, as long as this Python plainly fits.
floor = re.fullmatch(r">=\s*(\d+)\.(\d+)", project.get("requires-python", ">=3.0"))
is_fit = floor and sys.version_info[:2] >= tuple(map(int, floor.groups()))
if sys.argv[1] == "install" and is_fit and not (project["dependencies"] or named or os.path.exists("requirements.txt")):
    run(sys.executable, "-m", "venv", "--without-pip", here + "/venv")
    sys.exit()

try:
    import pip
    from pip._vendor.packaging.requirements import Requirement
    from pip._vendor.packaging.specifiers import SpecifierSet
except ImportError:
    if sys.argv[1] == "select":
        select(named or sys.executable)
    if subprocess.call([sys.executable, "-m", "venv", here + "/bootstrap"], stdout=subprocess.DEVNULL):
        stop("pip: not found; install uv, or Python's venv and pip modules ('apt install python3-venv')", 127)
    os.execv("bootstrap/bin/python", ["bootstrap/bin/python", "-I", *sys.argv])

wanted = SpecifierSet(project.get("requires-python", ""), prereleases=True)

def fits(python):
    answer = subprocess.run([python, "-c", "import platform; print(platform.python_version())"], capture_output=True, text=True)
    return answer.returncode == 0 and answer.stdout.strip().rstrip("+") in wanted

others = (shutil.which("python3.%d" % minor) for minor in range(30, 5, -1))
python = next(filter(fits, filter(None, [named, sys.executable, *others])), None)
if not python:
    stop("a Python that satisfies requires-python %s: not found; install one, or uv, which can fetch one" % wanted, 127)
if sys.argv[1] == "select":
    select(python)

# A pip that can work on another environment saves putting a copy of itself there.
can_reach = tuple(map(int, pip.__version__.split(".")[:2])) >= (23, 1)
run(python, "-m", "venv", *(["--without-pip"] if can_reach else []), here + "/venv")
own_pip = [sys.executable, "-m", "pip", "--python", "venv/bin/python"] if can_reach else ["venv/bin/python", "-m", "pip"]
install = [*own_pip, "install", "--disable-pip-version-check", "--no-input"]

def normal(name):
    return re.sub(r"[-_.]+", "-", name).lower()

def name_of(line):
    return normal(re.match(r"[\w.-]+", line).group())

def write(name, lines):
    with open(name, "w", encoding="utf-8") as file:
        file.writelines(line + "\n" for line in lines)

def resolve(requirements, *options, **streams):
    status = subprocess.call([*install, "--dry-run", "--ignore-installed", "--report=report.json", *options, "--", *requirements], **streams)
    if status:
        return None
    with open("report.json", encoding="utf-8") as file:
        return json.load(file)["install"]

pins = []
if os.path.exists("requirements.txt"):
    with open("requirements.txt", encoding="utf-8") as file:
        pins = re.findall(r"^\w.*(?:\n +--hash.*)*", file.read(), re.M)
heads = [re.sub(r"\s*\\\n[\s\S]*", "", each) for each in pins]

def pin(item):
    name, origin = item["metadata"]["name"], item["download_info"]
    folder = "#subdirectory=" + origin["subdirectory"] if "subdirectory" in origin else ""
    if "vcs_info" in origin:
        return "%s @ %s+%s@%s%s" % (name, origin["vcs_info"]["vcs"], origin["url"], origin["vcs_info"]["commit_id"], folder)
    digest = origin.get("archive_info", {}).get("hash", "").replace("=", ":")
    place = " @ " + origin["url"] + folder if item["is_direct"] else "==" + item["metadata"]["version"]
    # The files of the same version for other platforms stay allowed.
    same = [each for each in pins if name_of(each) == normal(name) and re.match(r"[\w.-]+%s(\s|$)" % re.escape(place), each)]
    digests = {digest, *re.findall(r"--hash=(\S+)", "\n".join(same))} - {""}
    return name + place + "".join(" \\\n    --hash=" + each for each in sorted(digests))

def as_pinned(text):
    # A requirement that names a branch would take its newest commit.
    wanted = Requirement(text)
    commits = [each for each in map(Requirement, heads) if normal(each.name) == normal(wanted.name) and each.url]
    is_commit = wanted.url and commits and commits[0].url.startswith("git+")
    return text.replace(wanted.url, commits[0].url) if is_commit else text

def still_fits(head):
    pinned = Requirement(head)
    if pinned.url:
        return False
    asked = [each for each in map(Requirement, project["dependencies"]) if normal(each.name) == normal(pinned.name)]
    version = next(iter(pinned.specifier)).version
    return all(not each.url and each.specifier.contains(version, prereleases=True) for each in asked)

if sys.argv[1] == "newest":
    sys.exit(resolve(sys.argv[2:], "--no-deps") is None)

requirements = [as_pinned(each) for each in project["dependencies"]] if pins else project["dependencies"]
if sys.argv[1] == "lock":
    items = None if requirements else []
    if requirements and pins:
        write("kept.txt", filter(still_fits, heads))
        items = resolve(requirements, "--constraint=kept.txt", stderr=subprocess.DEVNULL)
    if items is None:
        items = resolve(requirements)
    if items is None:
        sys.exit(1)
    write("requirements.txt", sorted(map(pin, items), key=str.lower))
    sys.exit()

# pip takes hashes for all of a file's lines or for none.
for group in ([each for each in pins if "--hash" in each], [each for each in pins if "--hash" not in each]):
    if group:
        write("group.txt", group)
        run(*install, "--no-deps", "--requirement=group.txt")
if requirements:
    run(*install, "--", *requirements)
`;
