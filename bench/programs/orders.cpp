#include <algorithm>
#include <iostream>
#include <map>
#include <string>
#include <vector>

enum class State { open, paid, refunded };

struct Item {
  unsigned long cents, amount;
};

struct Order {
  std::string customer;
  State state;
  std::vector<Item> items;

  unsigned long total() const {
    unsigned long sum = 0;
    for (const Item &item : items) sum += item.cents * item.amount;
    return sum;
  }
};

struct Row {
  std::string name;
  unsigned long cents;
};

static unsigned long below(unsigned long limit) {
  static unsigned long seed = 1;
  seed = seed * 6364136223846793005UL + 1;
  return (seed >> 33) % limit;
}

static Order made_up() {
  Order order{"customer " + std::to_string(below(5000)), static_cast<State>(below(3)), {}};
  for (unsigned long left = below(5) + 1; left > 0; left--) order.items.push_back({below(9000), 1 + below(4)});
  return order;
}

static std::vector<Row> top(const std::vector<Order> &orders, size_t limit) {
  std::map<std::string, unsigned long> totals;
  for (const Order &order : orders)
    if (order.state != State::refunded) totals[order.customer] += order.total();
  std::vector<Row> rows;
  for (const auto &[name, cents] : totals) rows.push_back({name, cents});
  std::sort(rows.begin(), rows.end(), [](const Row &a, const Row &b) { return a.cents > b.cents; });
  rows.resize(std::min(limit, rows.size()));
  return rows;
}

int main(int argc, char **argv) {
  std::vector<Order> orders(argc > 2 ? std::stoul(argv[2]) : 20);
  std::generate(orders.begin(), orders.end(), made_up);
  std::cout << "hello, here are " << orders.size() << " orders\n";
  for (const Row &row : top(orders, 3)) std::cout << row.name << '\t' << row.cents << '\n';
}
