package polyrun;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.util.TreeScanner;
import java.io.File;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Tells whether a source near the script could take the place of one of the JDK's classes. It may err towards yes. */
final class Neighbours extends TreeScanner<Void, Void> {
    private final Set<String> names = new HashSet<>();

    static boolean mayHideImport(CompilationUnitTree unit, List<File> roots, String packageName, Report report) {
        Neighbours scanner = new Neighbours();
        try {
            scanner.scan(unit, null);
        } catch (StackOverflowError tooDeep) {
            return true;
        }
        for (File root : roots) {
            File folder = new File(root, packageName.replace('.', '/'));
            for (String name : scanner.names) {
                File source = new File(folder, name + ".java");
                if (!source.exists() || !mayBeImported(name, unit)) continue;
                // Once the source is gone, a class of that name in the working folder is used.
                File compiled = new File(".caller/" + packageName.replace('.', '/'), name + ".class");
                report.add("lookup", compiled.getPath());
                if (compiled.exists()) report.add("lookup", source.getPath());
                return true;
            }
        }
        return false;
    }

    private static boolean mayBeImported(String name, CompilationUnitTree unit) {
        // These can import whole modules, and do so unasked for a compact source file.
        if (Compile.JDK >= 23 || isInJdk("java.lang." + name)) return true;
        for (ImportTree tree : unit.getImports()) {
            String imported = tree.getQualifiedIdentifier().toString();
            if (!imported.endsWith("*")) continue;
            boolean isOfClass = !imported.equals(imported.toLowerCase());
            if (isOfClass || isInJdk(imported.replace("*", name))) return true;
        }
        return false;
    }

    private static boolean isInJdk(String name) {
        return ClassLoader.getSystemResource(name.replace('.', '/') + ".class") != null;
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void nothing) {
        names.add(tree.getName().toString());
        return null;
    }
}
