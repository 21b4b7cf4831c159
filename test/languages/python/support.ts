import fs from 'node:fs';

/** A PEP 723 block with these lines. */
export function block(...lines) {
  return ['/// script', ...lines, '///'].map((line) => `# ${line}\n`).join('');
}

export function hideUv(box) {
  box.env.PATH = box.env.PATH.split(':')
    .filter((folder) => !fs.existsSync(`${folder}/uv`))
    .join(':');
}

/** A build backend that needs no download. It packs the folder's `NAME.py`, or a link to the folder. */
const BACKEND = `import os, zipfile
def pack(folder, files):
    name, version, *needs = open("identity").read().split()
    info = f"{name}-{version}.dist-info/"
    files[info + "METADATA"] = f"Metadata-Version: 2.1\\nName: {name}\\nVersion: {version}\\n"
    files[info + "METADATA"] += "".join(f"Requires-Dist: {each}\\n" for each in needs)
    files[info + "WHEEL"] = "Wheel-Version: 1.0\\nRoot-Is-Purelib: true\\nTag: py3-none-any\\n"
    files[info + "RECORD"] = "".join(each + ",,\\n" for each in [*files, info + "RECORD"])
    wheel = f"{name}-{version}-py3-none-any.whl"
    os.makedirs(folder, exist_ok=True)
    with zipfile.ZipFile(os.path.join(folder, wheel), "w") as archive:
        for path, text in files.items():
            archive.writestr(path, text)
    return wheel
def build_wheel(folder, *rest, **more):
    return pack(folder, {each: open(each).read() for each in os.listdir() if each.endswith(".py") and each != "backend.py"})
def build_editable(folder, *rest, **more):
    return pack(folder, {"link.pth": os.getcwd()})
`;

/** A package in `folder` whose module has `WORD`. */
export function writePackage(box, folder, name, word, { version = '1', needs = '' } = {}) {
  box.write(
    `${folder}/pyproject.toml`,
    '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
  );
  box.write(`${folder}/backend.py`, BACKEND);
  box.write(`${folder}/identity`, `${name} ${version} ${needs}`);
  box.write(`${folder}/${name}.py`, `WORD = "${word}"\n`);
}

/** Puts a wheel of such a package, whose word is its version, into `folder`. */
export function writeWheel(box, folder, name, version, needs = '') {
  const source = `../sources/${name}-${version}`;
  writePackage(box, source, name, version, { version, needs });
  box.out(['python3', '-c', 'import backend, sys; backend.build_wheel(sys.argv[1])', box.path(folder)], {
    cwd: source,
  });
}
