package polyrun;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.ForwardingJavaFileObject;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.StandardLocation;

/** Tells javac where to look, and reports what it opens there. */
final class Inputs extends ForwardingJavaFileManager<StandardJavaFileManager> {
    private static final List<Location> SEARCHED = Arrays.<Location>asList(
            StandardLocation.SOURCE_PATH, StandardLocation.CLASS_PATH, StandardLocation.ANNOTATION_PROCESSOR_PATH);

    /** The file or jar of each class that was read on the class path. */
    final Map<String, String> classes = new HashMap<>();
    /** Those that javac listed. It does not look for the JDK's own among the user's files. */
    final Set<String> packages = new HashSet<>();
    private final boolean isModular;
    private final Report report;

    Inputs(StandardJavaFileManager files, List<File> sourcePath, String classPath, boolean isModular, Report report)
            throws IOException {
        super(files);
        this.isModular = isModular;
        this.report = report;
        File output = Files.createDirectories(Paths.get(Compile.CLASSES)).toFile();
        files.setLocation(StandardLocation.CLASS_OUTPUT, Collections.singletonList(output));
        files.setLocation(StandardLocation.SOURCE_PATH, sourcePath);
        files.setLocation(StandardLocation.CLASS_PATH, expand(classPath));
    }

    /** The JDK's commands expand `folder/*`, and its compiler API does not. */
    private static List<File> expand(String classPath) {
        List<File> entries = new ArrayList<>();
        for (String text : classPath.split(File.pathSeparator)) {
            if (text.isEmpty()) continue;
            File entry = new File(text).getAbsoluteFile();
            File[] listed = entry.getName().equals("*") ? entry.getParentFile().listFiles() : null;
            if (listed == null) entries.add(entry);
            for (File file : listed == null ? Collections.<File>emptyList() : Arrays.asList(listed)) {
                if (file.getName().endsWith(".jar") || file.getName().endsWith(".JAR")) entries.add(file);
            }
        }
        return entries;
    }

    /** As javac has them, after its options and with what the Class-Path of each jar adds. */
    List<File> entriesOf(Location location) {
        List<File> entries = new ArrayList<>();
        if (!fileManager.hasLocation(location)) return entries;
        for (File entry : fileManager.getLocation(location)) entries.add(entry);
        return entries;
    }

    void reportEntries() {
        for (Location location : SEARCHED) {
            for (File entry : entriesOf(location)) report.add("path", entry.getPath());
        }
    }

    @Override
    public ClassLoader getClassLoader(Location location) {
        ClassLoader usual = super.getClassLoader(location);
        if (!(usual instanceof URLClassLoader)) return usual;
        return new ProcessorLoader((URLClassLoader) usual, entriesOf(location), report);
    }

    /** A processor reads resources through this. */
    @Override
    public FileObject getFileForInput(Location location, String packageName, String name) throws IOException {
        String folder = packageName.isEmpty() ? "" : packageName.replace('.', '/') + "/";
        if (SEARCHED.contains(location)) report.addInFolders(entriesOf(location), folder + name);
        return super.getFileForInput(location, packageName, name);
    }

    @Override
    public Iterable<JavaFileObject> list(Location location, String name, Set<JavaFileObject.Kind> kinds, boolean recurse)
            throws IOException {
        Iterable<JavaFileObject> listed = super.list(location, name, kinds, recurse);
        if (location != StandardLocation.CLASS_PATH && location != StandardLocation.SOURCE_PATH) return listed;
        packages.add(name);
        List<JavaFileObject> files = new ArrayList<>();
        for (JavaFileObject file : listed) {
            if (location == StandardLocation.CLASS_PATH) files.add(new ClassFile(file));
            else if (!isScript(file)) files.add(file);
        }
        return files;
    }

    /** javac has the script already, and its file's name need not be that of a class. */
    private static boolean isScript(JavaFileObject file) {
        try {
            return Files.isSameFile(Paths.get(file.getName()), Paths.get(".polyrun/script"));
        } catch (IOException | IllegalArgumentException unreadable) {
            return false;
        }
    }

    @Override
    public String inferBinaryName(Location location, JavaFileObject file) {
        return super.inferBinaryName(location, file instanceof ClassFile ? ((ClassFile) file).original() : file);
    }

    @Override
    public JavaFileObject getJavaFileForInput(Location location, String name, JavaFileObject.Kind kind)
            throws IOException {
        boolean isOwn = location == StandardLocation.SOURCE_PATH || location == StandardLocation.CLASS_OUTPUT;
        if (isOwn && !isModular && name.equals("module-info")) return null;
        return super.getJavaFileForInput(location, name, kind);
    }

    /** javac asks whether each source of a module is on the source path. JDK 8 has no such method to override. */
    public boolean contains(Location location, FileObject file) {
        return location == StandardLocation.SOURCE_PATH;
    }

    private final class ClassFile extends ForwardingJavaFileObject<JavaFileObject> {
        ClassFile(JavaFileObject file) {
            super(file);
        }

        JavaFileObject original() {
            return fileObject;
        }

        @Override
        public InputStream openInputStream() throws IOException {
            // A member of a jar is called JAR(MEMBER).
            String name = getName();
            String file = name.endsWith(")") ? name.substring(0, name.lastIndexOf('(')) : name;
            classes.put(inferBinaryName(StandardLocation.CLASS_PATH, this), file);
            report.add("class", file);
            return super.openInputStream();
        }
    }
}
