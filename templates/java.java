#!/usr/bin/env polyrun
// --- polyrun
// lang: java
// ---
// Greets each name on the command line.

public class Main {
  public static void main(String[] args) {
    String[] names = args.length > 0 ? args : new String[] {"world"};
    for (String name : names) {
      System.out.println("Hello, " + name + "!");
    }
  }
}
