import java.util.Scanner;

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

    public static void main(String[] arguments) {
        Scanner in = new Scanner(System.in);
        int n = in.nextInt();
        double[][] a = new double[n][n], b = new double[n][n], c = new double[n][n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                a[i][j] = i + j;
                b[i][j] = i - j;
            }
        }
        for (int rounds = in.nextInt(); rounds > 0; rounds--) multiply(n, a, b, c);
        System.out.println((long) c[0][n - 1] + ".0");
    }
}
