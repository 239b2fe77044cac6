import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StreamTokenizer;

/** Counts the primes up to a limit, several times over. */
public class Sieve {
    // A Scanner would take long to start.
    static final StreamTokenizer input = new StreamTokenizer(new InputStreamReader(System.in));

    static int readNumber() throws IOException {
        input.nextToken();
        return (int) input.nval;
    }

    public static void main(String[] arguments) throws IOException {
        int limit = readNumber(), count = 0;
        for (int rounds = readNumber(); rounds > 0; rounds--) {
            boolean[] composite = new boolean[limit + 1];
            for (int n = 2; n <= limit; n++) {
                if (!composite[n]) {
                    count++;
                    for (int multiple = 2 * n; multiple <= limit; multiple += n) composite[multiple] = true;
                }
            }
        }
        System.out.println(count);
    }
}
