package polyrun;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.File;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import javax.lang.model.element.Element;
import javax.lang.model.element.PackageElement;
import javax.lang.model.element.TypeElement;

/** Learns which classes a compilation could have meant. javac lists whole packages, so its file accesses do not tell. */
final class Names extends TreeScanner<Void, TreePath> implements TaskListener {
    /** Qualified names, of which most stand for no class. */
    final Set<String> sought = new TreeSet<>();
    /** The file of each source that was parsed, by the name of its class. */
    final Map<String, String> sources = new HashMap<>();

    private final JavacTask task;
    /** A long expression would overflow the stack of a recursive scan. */
    private final Deque<TreePath> pending = new ArrayDeque<>();
    private final Set<String> declared = new HashSet<>();
    private final Set<String> imported = new HashSet<>();
    /** The prefixes that a simple name may have in the file at hand. */
    private final List<String> scopes = new ArrayList<>();

    Names(JavacTask task) {
        this.task = task;
    }

    @Override
    public void started(TaskEvent event) {}

    @Override
    public void finished(TaskEvent event) {
        CompilationUnitTree unit = event.getCompilationUnit();
        if (event.getKind() == TaskEvent.Kind.PARSE) {
            String file = event.getSourceFile().getName();
            sources.put(prefixOf(unit) + new File(file).getName().replaceFirst("\\.java$", ""), file);
        }
        if (event.getKind() != TaskEvent.Kind.ANALYZE) return;
        enter(unit);
        // The file's other classes may not have their names resolved yet, or may be lowered already.
        TreePath type = event.getTypeElement() == null ? null : Trees.instance(task).getPath(event.getTypeElement());
        pending.add(type != null ? type : new TreePath(unit));
        while (!pending.isEmpty()) {
            TreePath path = pending.remove();
            path.getLeaf().accept(this, path);
        }
    }

    private static String prefixOf(CompilationUnitTree unit) {
        return unit.getPackageName() == null ? "" : unit.getPackageName() + ".";
    }

    private void enter(CompilationUnitTree unit) {
        declared.clear();
        imported.clear();
        scopes.clear();
        scopes.add(prefixOf(unit));
        for (Tree tree : unit.getTypeDecls()) {
            if (tree instanceof ClassTree) declared.add(prefixOf(unit) + ((ClassTree) tree).getSimpleName());
        }
        for (ImportTree tree : unit.getImports()) {
            String name = tree.getQualifiedIdentifier().toString();
            int last = name.lastIndexOf('.') + 1;
            if (name.endsWith("*")) scopes.add(name.substring(0, last));
            else if (!tree.isStatic()) imported.add(name);
            for (String part = name; part.contains("."); part = part.substring(0, part.lastIndexOf('.'))) {
                if (!part.endsWith("*")) sought.add(part);
            }
        }
    }

    @Override
    public Void scan(Tree tree, TreePath parent) {
        if (tree != null) pending.add(new TreePath(parent, tree));
        return null;
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, TreePath path) {
        Element meant = Trees.instance(task).getElement(path);
        if (meant instanceof PackageElement || (meant instanceof TypeElement && !isFixed((TypeElement) meant))) {
            for (String scope : scopes) sought.add(scope + tree.getName());
        }
        return null;
    }

    /** No other file can take the place of a class that this one declares, or imports by name. */
    private boolean isFixed(TypeElement type) {
        if (imported.contains(type.getQualifiedName().toString())) return true;
        for (Element each = type; each != null; each = each.getEnclosingElement()) {
            boolean isType = each instanceof TypeElement;
            if (isType && declared.contains(((TypeElement) each).getQualifiedName().toString())) return true;
        }
        return false;
    }

    @Override
    public Void visitMemberSelect(MemberSelectTree tree, TreePath path) {
        Tree left = tree.getExpression();
        boolean isName = left instanceof IdentifierTree || left instanceof MemberSelectTree;
        Element owner = isName ? Trees.instance(task).getElement(new TreePath(path, left)) : null;
        if (owner instanceof PackageElement) {
            sought.add(((PackageElement) owner).getQualifiedName() + "." + tree.getIdentifier());
        }
        return super.visitMemberSelect(tree, path);
    }
}
