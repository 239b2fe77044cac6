import java.util.Scanner;

/** Counts the primes up to a limit, several times over. */
public class Sieve {
    public static void main(String[] arguments) {
        Scanner in = new Scanner(System.in);
        int limit = in.nextInt(), count = 0;
        for (int rounds = in.nextInt(); rounds > 0; rounds--) {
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
