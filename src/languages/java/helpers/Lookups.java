package polyrun;

import java.io.File;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.tools.StandardLocation;

/** Reports the paths at which a new source or class would have changed a compilation. */
final class Lookups {
    private final Names names;
    private final Inputs files;
    private final Report report;

    Lookups(Names names, Inputs files, Report report) {
        this.names = names;
        this.files = files;
        this.report = report;
    }

    boolean usesOnlyScript() {
        return names.sources.size() == 1 && files.classes.isEmpty();
    }

    /** Without `isOrdered`, the places behind the one that had a class count too. */
    void write(boolean withSources, boolean isOrdered) {
        List<File> sourcePath = files.entriesOf(StandardLocation.SOURCE_PATH);
        List<File> classPath = files.entriesOf(StandardLocation.CLASS_PATH);
        for (String name : candidates()) {
            if (!files.packages.contains(packageOf(name))) continue;
            String path = name.replace('.', '/');
            String source = isOrdered ? names.sources.get(name) : null;
            if (withSources && search(sourcePath, path + ".java", source)) continue;
            search(classPath, path + ".class", isOrdered ? files.classes.get(name) : null);
        }
    }

    private Set<String> candidates() {
        Set<String> all = new TreeSet<>(names.sought);
        all.addAll(files.classes.keySet());
        for (String name : names.sources.keySet()) {
            // The saved copy of the script has no class's name, but it has a package.
            all.add(name.contains("-") ? name.substring(0, name.lastIndexOf('.') + 1) + "package-info" : name);
        }
        for (String name : new TreeSet<>(all)) all.add(packageOf(name) + ".package-info");
        all.remove("package-info");
        all.remove(".package-info");
        return all;
    }

    private static String packageOf(String name) {
        return name.substring(0, Math.max(0, name.lastIndexOf('.')));
    }

    /** Says whether it came to `used`, which is the file or the jar that javac took. */
    private boolean search(List<File> entries, String path, String used) {
        for (File entry : entries) {
            String file = entry + "/" + path;
            if (file.equals(used) || entry.getPath().equals(used)) return true;
            if (entry.isDirectory()) report.add("lookup", file);
        }
        return false;
    }
}
