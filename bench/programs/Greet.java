import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "greet", mixinStandardHelpOptions = true, description = "Greets each name.")
public class Greet implements Runnable {
    @Option(names = {"-c", "--count"}, description = "How often.")
    int count = 1;

    @Option(names = "--loud")
    boolean isLoud;

    @Parameters
    List<String> names = new ArrayList<>(List.of("world"));

    public void run() {
        for (String name : names) {
            String line = "hello, " + name;
            for (int left = count; left > 0; left--) System.out.println(isLoud ? line.toUpperCase() : line);
        }
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new Greet()).execute(args));
    }
}
