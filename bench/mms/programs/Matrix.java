import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StreamTokenizer;

/** Multiplies two square matrices, several times over, and prints a corner of the product. */
public class Matrix {
    static void multiply(int n, double[][] a, double[][] b, double[][] c) {
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                double sum = 0;
                for (int k = 0; k < n; k++) sum += a[i][k] * b[k][j];
                c[i][j] = sum;
            }
        }
    }

    // A Scanner would take long to start.
    static final StreamTokenizer input = new StreamTokenizer(new InputStreamReader(System.in));

    static int readNumber() throws IOException {
        input.nextToken();
        return (int) input.nval;
    }

    public static void main(String[] arguments) throws IOException {
        int n = readNumber();
        double[][] a = new double[n][n], b = new double[n][n], c = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                a[i][j] = i + j;
                b[i][j] = i - j;
            }
        }
        for (int rounds = readNumber(); rounds > 0; rounds--) multiply(n, a, b, c);
        System.out.print((long) c[0][n - 1]);
        System.out.println(".0");
    }
}
