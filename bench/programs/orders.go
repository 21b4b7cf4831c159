package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"sort"
)

type item struct{ cents, amount uint64 }

type order struct {
	customer   string
	isRefunded bool
	items      []item
}

type row struct {
	Name  string `json:"name"`
	Cents uint64 `json:"cents"`
}

var seed uint64 = 1

func below(limit uint64) uint64 {
	seed = seed*6364136223846793005 + 1
	return (seed >> 33) % limit
}

func madeUp() order {
	made := order{customer: fmt.Sprint("customer ", below(5000)), isRefunded: below(3) == 0}
	for left := below(5) + 1; left > 0; left-- {
		made.items = append(made.items, item{below(9000), 1 + below(4)})
	}
	return made
}

func top(count, limit int) []row {
	totals := map[string]uint64{}
	for ; count > 0; count-- {
		if each := madeUp(); !each.isRefunded {
			for _, part := range each.items {
				totals[each.customer] += part.cents * part.amount
			}
		}
	}
	var rows []row
	for name, cents := range totals {
		rows = append(rows, row{name, cents})
	}
	sort.Slice(rows, func(a, b int) bool { return rows[a].Cents > rows[b].Cents })
	return rows[:min(limit, len(rows))]
}

func main() {
	count := flag.Int("count", 20, "how many orders to make up")
	flag.Parse()
	fmt.Println("hello, here are", *count, "orders")
	json.NewEncoder(os.Stdout).Encode(top(*count, 3))
}
