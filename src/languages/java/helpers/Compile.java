package polyrun;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import javax.lang.model.SourceVersion;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** Compiles a script by the rules of `java FILE`, which the javac command does not offer. Runs in the build folder. */
public final class Compile {
    static final int JDK = SourceVersion.latest().ordinal();
    /** From this JDK on, `java FILE` looks for sources and resources around the file. */
    static final int MULTI_FILE_JDK = 22;
    static final String CLASSES = ".classes";

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final String source;
    private String name;
    private final String release;
    private final boolean hasDependencies;
    private final String classPath;
    /** Searched last, and only if the script needs more than itself. */
    private final String defaultClassPath;
    private final List<String> options = new ArrayList<>();
    private final List<String> moreSources = new ArrayList<>();
    private final Report report = new Report();
    private String packageName = "";
    private boolean hasPackageRoot;
    private boolean isModular;
    private String messages;
    /** Whether `java FILE` would see no other sources. */
    private boolean seesNone;
    private int attempts;
    /** Of the last attempt. */
    private Lookups lookups;

    private Compile(String[] args) {
        source = args[0];
        name = args[1];
        release = args[2];
        hasDependencies = Boolean.parseBoolean(args[3]);
        classPath = args[4];
        defaultClassPath = args[5];
        for (String word : Arrays.copyOfRange(args, 6, args.length)) {
            boolean isSource = word.endsWith(".java") && !word.startsWith("-");
            // By its whole path, which is what polyrun turns into the user's own in a message.
            if (isSource) moreSources.add(new File(word).getAbsolutePath());
            else options.add(word);
        }
    }

    public static void main(String[] args) throws IOException {
        System.exit(new Compile(args).run() ? 0 : 1);
    }

    private boolean run() throws IOException {
        Program program = compile();
        System.err.print(messages);
        if (program == null) return false;
        if (program.mainClass == null) {
            System.err.println(source + ":1: error: no class is declared");
            return false;
        }
        // A script that compiles alone is then compiled alone, whatever sources appear around it.
        boolean withSources = !seesNone || !lookups.usesOnlyScript();
        lookups.write(withSources, attempts == 1 && !has("-Xprefer:newer"));
        if (withSources && !packageName.isEmpty() && !hasPackageRoot) reportPackageFolder();
        report.add("main", program.mainClass);
        report.add("package", packageName);
        report.add("file-class", program.fileClass);
        report.write();
        Start.write(program, hasDependencies, valueOf("--module-path"));
        return true;
    }

    /** A copy of the script has another source root if its folder is named after the package. */
    private void reportPackageFolder() {
        String up = packageName.replaceAll("[^.]+\\.?", "../");
        File folder = new File(".beside/" + up + packageName.replace('.', '/'));
        // Such a copy finds this folder, which tells it apart only if it is missing here.
        report.add(folder.exists() ? "located" : "lookup", folder.getPath());
    }

    private Program compile() throws IOException {
        boolean hasExtension = name.endsWith(".java");
        CompilationUnitTree unit = parse();
        seesNone = (JDK < MULTI_FILE_JDK || !hasExtension) && !hasDependencies && has("-proc:none");
        List<File> roots = sourceRoots(hasExtension);
        List<File> own = Collections.singletonList(new File(".").getAbsoluteFile());
        List<File> all = new ArrayList<>(own);
        all.addAll(roots);
        String wholeClassPath = classPath + File.pathSeparator + defaultClassPath;

        // Where `java FILE` sees no neighbours, one must not hide a class that the script would get without it.
        boolean hasLibraries = !classPath.isEmpty() || has("--module-path") || has("--add-modules");
        boolean startsAlone = seesNone && (hasLibraries || Neighbours.mayHideImport(unit, roots, packageName, report));
        Program program = startsAlone ? attempt(own, classPath, release) : null;
        if (program == null) program = attempt(all, wholeClassPath, release);
        // `java` refuses a shebang in a .java file, so there its version is no limit.
        if (program == null && hasExtension && !release.isEmpty()) program = attempt(all, wholeClassPath, "");
        File root = roots.get(0);
        if (root.getName().equals("..")) messages = messages.replace(root.getPath(), root.getCanonicalPath());
        if (program != null || !seesNone || startsAlone) return program;

        // javac also fails on a folder that it cannot list.
        String errors = messages;
        program = attempt(own, classPath, release);
        if (program == null) messages = errors;
        return program;
    }

    /** The package decides where sources are looked for, so it is needed before compiling. */
    private CompilationUnitTree parse() throws IOException {
        DiagnosticCollector<JavaFileObject> errors = new DiagnosticCollector<>();
        StandardJavaFileManager files = javac.getStandardFileManager(errors, null, StandardCharsets.UTF_8);
        List<JavaFileObject> units = Collections.singletonList(new ScriptFile(files, source, name));
        List<String> preview = has("--enable-preview") ? Arrays.asList("--enable-preview", "-source", "" + JDK) : null;
        JavacTask task = (JavacTask) javac.getTask(null, files, errors, preview, null, units);
        CompilationUnitTree unit = task.parse().iterator().next();
        if (unit.getPackageName() != null) packageName = unit.getPackageName().toString();
        // A compact source file's class is named after the file, which not every name allows.
        for (Diagnostic<?> error : errors.getDiagnostics()) {
            if ("compiler.err.bad.file.name".equals(error.getCode())) name = "Main.java";
        }
        return unit;
    }

    /** The folder that the package implies, if the script lies in such a one, and then the script's own. */
    private List<File> sourceRoots(boolean hasExtension) throws IOException {
        File beside = new File(".beside").getAbsoluteFile();
        if (packageName.isEmpty() || !beside.exists()) return Collections.singletonList(beside);
        Path folders = Paths.get(packageName.replace('.', '/'));
        if (!beside.toPath().toRealPath().endsWith(folders)) return Collections.singletonList(beside);
        hasPackageRoot = true;
        File root = beside;
        for (int i = 0; i < folders.getNameCount(); i++) root = new File(root, "..");
        if (JDK >= MULTI_FILE_JDK && hasExtension) {
            File descriptor = new File(root, "module-info.java");
            report.add("lookup", descriptor.getPath());
            isModular = descriptor.exists();
            if (isModular) moreSources.add(descriptor.getPath());
        }
        return Arrays.asList(root, beside);
    }

    /** Returns null if the script does not compile in this way. */
    private Program attempt(List<File> sourcePath, String classes, String version) throws IOException {
        removeClasses(new File(CLASSES));
        StringWriter output = new StringWriter();
        StandardJavaFileManager standard = javac.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        Inputs files = new Inputs(standard, sourcePath, classes, isModular, report);
        JavaFileObject script = new ScriptFile(standard, source, name);
        List<JavaFileObject> units = new ArrayList<>(Collections.singletonList(script));
        for (JavaFileObject unit : standard.getJavaFileObjectsFromStrings(moreSources)) units.add(unit);
        List<String> words = versionOptions(version);
        words.addAll(options);
        JavacTask task;
        try {
            task = (JavacTask) javac.getTask(output, files, null, words, null, units);
        } catch (IllegalArgumentException refusal) {
            messages = refusal.getMessage() + "\n";
            return null;
        }
        Program program = new Program(task, script, name, has("--enable-preview"), report);
        task.addTaskListener(program);
        Names names = new Names(task);
        task.addTaskListener(names);
        files.reportEntries();
        attempts++;
        lookups = new Lookups(names, files, report);
        boolean isCompiled = task.call();
        program.finish();
        messages = output.toString();
        program.usesLibraries = !files.classes.isEmpty() || has("--module-path");
        return isCompiled ? program : null;
    }

    /** An attempt that fails may have written some. */
    private static void removeClasses(File file) throws IOException {
        if (file.isDirectory()) {
            for (File child : file.listFiles()) removeClasses(child);
        } else if (file.getName().endsWith(".class")) {
            Files.delete(file.toPath());
        }
    }

    private List<String> versionOptions(String version) {
        List<String> words = new ArrayList<>();
        if (has("--release") || has("--source") || has("-source")) return words;
        if (version.isEmpty() && !has("--enable-preview")) return words;
        String wanted = version.isEmpty() ? "" + JDK : version.replaceFirst("^1\\.", "");
        boolean isTooNew = Integer.parseInt(wanted) > JDK;
        if (isTooNew) report.add("ignored", "--source " + version);
        if (isTooNew || wanted.equals("" + JDK)) {
            if (has("--enable-preview")) words.addAll(Arrays.asList("-source", "" + JDK));
            return words;
        }
        // javac refuses --release together with options that change the JDK's own modules.
        boolean changesModules = has("--add-exports") || has("--patch-module") || has("--upgrade-module-path");
        words.addAll(Arrays.asList(changesModules ? "-source" : "--release", wanted));
        return words;
    }

    private boolean has(String option) {
        for (String word : options) {
            if (word.equals(option) || word.startsWith(option + "=")) return true;
        }
        return false;
    }

    private String valueOf(String option) {
        int index = options.lastIndexOf(option);
        return index < 0 ? null : options.get(index + 1);
    }
}
