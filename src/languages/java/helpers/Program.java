package polyrun;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TaskEvent;
import com.sun.source.util.TaskListener;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ExecutableElement;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.TypeElement;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeKind;
import javax.lang.model.util.ElementFilter;
import javax.lang.model.util.Types;
import javax.tools.JavaFileObject;

/** Follows a compilation, to learn which sources are parsed and which class is to run. */
final class Program implements TaskListener {
    /** Null unless the script is JBang's. It is empty without a `//MAIN`. */
    private static final String JBANG_MAIN = System.getProperty("polyrun.jbang.main");

    String mainClass;
    /** The class that a project would name the file after. */
    String fileClass;
    /** Null for the unnamed module. */
    String module;
    boolean usesLibraries;

    private final JavacTask task;
    private final JavaFileObject script;
    private final String fileName;
    private final boolean allowsInstanceMain;
    private final Report report;
    private CompilationUnitTree unit;
    /** The sources that javac was given beside the script. It parses them before it enters any. */
    private final List<CompilationUnitTree> named = new ArrayList<>();
    private boolean isEntered;

    Program(JavacTask task, JavaFileObject script, String fileName, boolean isPreview, Report report) {
        this.task = task;
        this.script = script;
        this.fileName = fileName;
        this.allowsInstanceMain = Compile.JDK >= (isPreview ? 21 : 25);
        this.report = report;
    }

    @Override
    public void started(TaskEvent event) {
        if (event.getKind() == TaskEvent.Kind.ENTER) isEntered = true;
        // By now every annotation processor has had its turn, and no tree is lowered yet.
        if (event.getKind() == TaskEvent.Kind.ANALYZE && mainClass == null) choose();
    }

    @Override
    public void finished(TaskEvent event) {
        if (event.getKind() != TaskEvent.Kind.PARSE) return;
        if (event.getSourceFile().getName().equals(script.getName())) {
            unit = event.getCompilationUnit();
            return;
        }
        report.add("source", event.getSourceFile().getName());
        if (!isEntered) named.add(event.getCompilationUnit());
    }

    /** A JBang script may be only directives, with a `//MAIN` that names a class of a dependency. */
    void finish() {
        if (mainClass == null && JBANG_MAIN != null && !JBANG_MAIN.isEmpty()) mainClass = JBANG_MAIN;
        if (fileClass == null) fileClass = fileName.replaceFirst("\\.java$", "");
    }

    private List<TypeElement> typesIn(CompilationUnitTree unit) {
        List<TypeElement> types = new ArrayList<>();
        for (Tree tree : unit.getTypeDecls()) {
            if (!(tree instanceof ClassTree)) continue;
            Element type = Trees.instance(task).getElement(new TreePath(new TreePath(unit), tree));
            if (type instanceof TypeElement) types.add((TypeElement) type);
        }
        return types;
    }

    private void choose() {
        List<TypeElement> types = typesIn(unit);
        TypeElement own = types.isEmpty() ? null : mainAmong(types);
        TypeElement main = JBANG_MAIN == null || (own != null && hasMain(own, true)) ? own : mainOfSources(own);
        if (main == null) return;
        mainClass = JBANG_MAIN == null || JBANG_MAIN.isEmpty() ? main.getQualifiedName().toString() : JBANG_MAIN;
        if (own != null) fileClass = own.getSimpleName().toString();
        for (TypeElement type : types) {
            if (isPublic(type) && !isPublic(own)) fileClass = type.getSimpleName().toString();
        }
        Element owner = main.getEnclosingElement().getEnclosingElement();
        if (owner != null && owner.getSimpleName().length() > 0) module = owner.toString();
    }

    private TypeElement mainOfSources(TypeElement fallback) {
        for (CompilationUnitTree source : named) {
            for (TypeElement type : typesIn(source)) {
                if (hasMain(type, false)) return type;
            }
        }
        return fallback;
    }

    private TypeElement mainAmong(List<TypeElement> types) {
        boolean isMultiFile = Compile.JDK >= Compile.MULTI_FILE_JDK;
        for (TypeElement type : types) {
            if (JBANG_MAIN != null && fileName.equals(type.getSimpleName() + ".java") && hasMain(type, true)) return type;
        }
        if (hasMain(types.get(0), Compile.JDK >= 21)) return types.get(0);
        for (TypeElement type : types) {
            if (isMultiFile && fileName.equals(type.getSimpleName() + ".java") && hasMain(type, true)) return type;
        }
        // Here `java FILE` gives up.
        for (boolean inherits : new boolean[] {false, true}) {
            for (TypeElement type : types) {
                if (isPublic(type) && hasMain(type, inherits)) return type;
            }
            for (TypeElement type : types) {
                if (hasMain(type, inherits)) return type;
            }
        }
        return types.get(0);
    }

    private boolean hasMain(TypeElement type, boolean inherits) {
        List<? extends Element> members = inherits ? task.getElements().getAllMembers(type) : type.getEnclosedElements();
        for (ExecutableElement method : ElementFilter.methodsIn(members)) {
            if (method.getSimpleName().contentEquals("main") && canStart(method)) return true;
        }
        return false;
    }

    private boolean canStart(ExecutableElement method) {
        if (method.getReturnType().getKind() != TypeKind.VOID) return false;
        List<? extends VariableElement> parameters = method.getParameters();
        boolean takesArguments = parameters.size() == 1 && isStringArray(parameters.get(0));
        Set<Modifier> modifiers = method.getModifiers();
        if (allowsInstanceMain) return !modifiers.contains(Modifier.PRIVATE) && (takesArguments || parameters.isEmpty());
        return takesArguments && isPublic(method) && modifiers.contains(Modifier.STATIC);
    }

    private boolean isStringArray(VariableElement parameter) {
        Types types = task.getTypes();
        TypeElement string = task.getElements().getTypeElement("java.lang.String");
        return types.isSameType(types.erasure(parameter.asType()), types.getArrayType(string.asType()));
    }

    private static boolean isPublic(Element element) {
        return element.getModifiers().contains(Modifier.PUBLIC);
    }
}
