import dk.brics.automaton.Automaton;
import dk.brics.automaton.State;
import dk.brics.automaton.Transition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Supplier;

/**
 * Times dk.brics.automaton, in the protocol of benches/src/bin/decide.rs.
 *
 * <p>{@code Brics CAP (minimal|subset|overlap) FILE...}
 */
public class Brics {
    public static void main(String[] args) throws IOException {
        double cap = Double.parseDouble(args[0]);
        for (int next = 2; next < args.length; ) {
            Map<String, Character> symbols = new HashMap<>();
            if (args[1].equals("overlap")) {
                String[] rules = Files.readString(Path.of(args[next++])).split("\0");
                report(() -> overlap(rules), cap);
            } else if (args[1].equals("subset")) {
                Automaton left = read(args[next++], symbols);
                Automaton right = read(args[next++], symbols);
                report(() -> left.subsetOf(right) ? "yes" : "no", cap);
            } else {
                Automaton automaton = read(args[next++], symbols);
                report(() -> String.valueOf(Automaton.minimize(automaton).getNumberOfStates()), cap);
            }
        }
    }

    static void report(Supplier<String> work, double cap) {
        Timer watchdog = new Timer(true);
        watchdog.schedule(new TimerTask() {
            @Override
            public void run() {
                Runtime.getRuntime().halt(0);
            }
        }, (long) (cap * 1000));
        long started = System.nanoTime();
        String answer = work.get();
        System.out.println(answer + " " + (System.nanoTime() - started) / 1e9);
        watchdog.cancel();
    }

    /** Intersects the NFAs, which is the library's quickest way: some rules have huge DFAs. */
    static String overlap(String[] rules) {
        List<Automaton> automata = new ArrayList<>();
        StringBuilder pairs = new StringBuilder(",");
        for (String rule : rules) {
            Automaton later = new Rule(rule).choice();
            for (int earlier = 0; earlier < automata.size(); earlier++) {
                if (automata.get(earlier).intersection(later).getShortestExample(true) != null) {
                    pairs.append(earlier + 1).append('-').append(automata.size() + 1).append(',');
                }
            }
            automata.add(later);
        }
        return pairs.toString();
    }

    /** Builds a rule's NFA from its portable syntax. The library's own parser would minimise. */
    static class Rule {
        final String text;
        int at;

        Rule(String text) {
            this.text = text;
        }

        boolean take(char c) {
            boolean found = at < text.length() && text.charAt(at) == c;
            at += found ? 1 : 0;
            return found;
        }

        char letter() {
            take('\\');
            return text.charAt(at++);
        }

        Automaton choice() {
            List<Automaton> branches = new ArrayList<>();
            do {
                List<Automaton> parts = new ArrayList<>();
                while (at < text.length() && "|)".indexOf(text.charAt(at)) < 0) {
                    parts.add(counted(atom()));
                }
                branches.add(Automaton.concatenate(parts));
            } while (take('|'));
            return branches.size() == 1 ? branches.get(0) : Automaton.union(branches);
        }

        Automaton counted(Automaton body) {
            if (!take('{')) {
                return body;
            }
            int end = text.indexOf('}', at);
            String[] bounds = text.substring(at, end).split(",");
            at = end + 1;
            int min = Integer.parseInt(bounds[0]);
            return bounds.length == 1 ? body.repeat(min) : body.repeat(min, Integer.parseInt(bounds[1]));
        }

        Automaton atom() {
            if (take('(')) {
                Automaton inside = choice();
                take(')');
                return inside;
            }
            if (!take('[')) {
                return Automaton.makeChar(letter());
            }
            boolean negated = take('^');
            Automaton set = Automaton.makeEmpty();
            while (!take(']')) {
                char low = letter();
                take('-');
                set = set.union(Automaton.makeCharRange(low, letter()));
            }
            return Automaton.minimize(negated ? Automaton.makeAnyChar().minus(set) : set);
        }
    }

    /** Reads an @NFA-explicit file. One new state stands for all the initial ones. */
    static Automaton read(String path, Map<String, Character> symbols) throws IOException {
        Map<String, State> states = new HashMap<>();
        List<State> initial = new ArrayList<>();
        for (String line : Files.readAllLines(Path.of(path))) {
            String[] words = line.trim().split("\\s+");
            if (words[0].equals("%Initial") || words[0].equals("%Final")) {
                for (String name : Arrays.copyOfRange(words, 1, words.length)) {
                    State state = states.computeIfAbsent(name, key -> new State());
                    if (words[0].equals("%Final")) {
                        state.setAccept(true);
                    } else {
                        initial.add(state);
                    }
                }
            } else if (words.length == 3) {
                char symbol = symbols.computeIfAbsent(words[1], key -> (char) symbols.size());
                State target = states.computeIfAbsent(words[2], key -> new State());
                State source = states.computeIfAbsent(words[0], key -> new State());
                source.addTransition(new Transition(symbol, target));
            }
        }
        State start = new State();
        for (State state : initial) {
            start.setAccept(start.isAccept() || state.isAccept());
            state.getTransitions().forEach(start::addTransition);
        }
        Automaton automaton = new Automaton();
        automaton.setInitialState(start);
        automaton.setDeterministic(false);
        automaton.restoreInvariant();
        return automaton;
    }
}
