import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

public class Orders {
    enum State { OPEN, PAID, REFUNDED }

    record Item(long cents, long amount) {}

    record Order(String customer, State state, List<Item> items) {
        long total() {
            return items.stream().mapToLong(item -> item.cents() * item.amount()).sum();
        }
    }

    record Row(String name, long cents) {}

    static long seed = 1;

    static int below(int limit) {
        seed = seed * 6364136223846793005L + 1;
        return (int) ((seed >>> 33) % limit);
    }

    static Order madeUp() {
        List<Item> items = new ArrayList<>();
        for (int left = below(5) + 1; left > 0; left--) items.add(new Item(below(9000), 1 + below(4)));
        return new Order("customer " + below(5000), State.values()[below(3)], items);
    }

    static List<Row> top(int count, int limit) {
        Map<String, Long> totals = new HashMap<>();
        for (int left = count; left > 0; left--) {
            Order order = madeUp();
            if (order.state() != State.REFUNDED) totals.merge(order.customer(), order.total(), Long::sum);
        }
        return totals.entrySet().stream()
                .map(entry -> new Row(entry.getKey(), entry.getValue()))
                .sorted(Comparator.comparingLong(Row::cents).reversed().thenComparing(Row::name))
                .limit(limit)
                .collect(Collectors.toList());
    }

    public static void main(String[] args) {
        int count = args.length > 1 ? Integer.parseInt(args[1]) : 20;
        System.out.println("hello, here are " + count + " orders");
        for (Row row : top(count, 3)) System.out.println(row.name() + "\t" + row.cents());
    }
}
