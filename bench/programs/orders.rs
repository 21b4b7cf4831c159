use clap::{Parser, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::path::PathBuf;

/// Sums up orders.
#[derive(Parser)]
struct Args {
    /// A file of JSON lines. Without one, orders are made up.
    #[arg(short, long)]
    input: Option<PathBuf>,
    #[arg(short, long, default_value_t = 20)]
    count: usize,
    #[arg(short, long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(Subcommand)]
enum Command {
    /// The customers who spent most.
    Top {
        #[arg(default_value_t = 3)]
        limit: usize,
    },
    /// The total of each state.
    States,
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(rename_all = "lowercase")]
enum State {
    Open,
    Paid,
    Refunded,
}

#[derive(Deserialize, Serialize)]
struct Item {
    article: u32,
    cents: u64,
    #[serde(default)]
    amount: u64,
}

#[derive(Deserialize, Serialize)]
struct Order {
    customer: String,
    state: State,
    items: Vec<Item>,
}

#[derive(Serialize)]
struct Row {
    name: String,
    cents: u64,
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 33) % limit
    }
}

impl Order {
    fn made_up(random: &mut Random) -> Order {
        let item = |random: &mut Random| Item {
            article: random.below(500) as u32,
            cents: random.below(9000),
            amount: 1 + random.below(4),
        };
        Order {
            customer: format!("customer {}", random.below(5000)),
            state: [State::Open, State::Paid, State::Refunded][random.below(3) as usize],
            items: (0..=random.below(5)).map(|_| item(random)).collect(),
        }
    }

    fn total(&self) -> u64 {
        self.items.iter().map(|item| item.cents * item.amount).sum()
    }
}

fn read_orders(args: &Args) -> Result<Vec<Order>, Box<dyn Error>> {
    let text = match &args.input {
        Some(file) => std::fs::read_to_string(file)?,
        None => {
            let mut random = Random(1);
            let lines = (0..args.count).map(|_| serde_json::to_string(&Order::made_up(&mut random)));
            lines.collect::<Result<Vec<_>, _>>()?.join("\n")
        }
    };
    Ok(text.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
}

fn top(orders: &[Order], limit: usize) -> Vec<Row> {
    let mut totals: HashMap<&str, u64> = HashMap::new();
    for order in orders.iter().filter(|order| order.state != State::Refunded) {
        *totals.entry(&order.customer).or_default() += order.total();
    }
    let mut rows: Vec<Row> = totals.into_iter().map(|(name, cents)| Row { name: name.into(), cents }).collect();
    rows.sort_by(|a, b| b.cents.cmp(&a.cents).then_with(|| a.name.cmp(&b.name)));
    rows.truncate(limit);
    rows
}

fn states(orders: &[Order]) -> Vec<Row> {
    let mut totals: BTreeMap<State, u64> = BTreeMap::new();
    for order in orders {
        *totals.entry(order.state).or_default() += order.total();
    }
    totals.into_iter().map(|(state, cents)| Row { name: format!("{state:?}"), cents }).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let args = Args::parse();
    let orders = read_orders(&args)?;
    let rows = match args.command {
        Some(Command::Top { limit }) => top(&orders, limit),
        Some(Command::States) => states(&orders),
        None => top(&orders, 3),
    };
    println!("hello, here are {} orders", orders.len());
    match args.format {
        Format::Json => println!("{}", serde_json::to_string_pretty(&rows)?),
        Format::Text => rows.iter().for_each(|row| println!("{:20} {:>10}", row.name, row.cents)),
    }
    Ok(())
}
