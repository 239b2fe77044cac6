import java.util.Scanner;

/** Counts the solutions of the eight queens puzzle, several times over. */
public class Queens {
    static final boolean[] columnTaken = new boolean[8];
    static final boolean[] risingTaken = new boolean[15];
    static final boolean[] fallingTaken = new boolean[15];
    static int count;

    static void place(int row) {
        if (row == 8) {
            count++;
            return;
        }
        for (int column = 0; column < 8; column++) {
            if (!(columnTaken[column] || risingTaken[row + column] || fallingTaken[row - column + 7])) {
                columnTaken[column] = risingTaken[row + column] = fallingTaken[row - column + 7] = true;
                place(row + 1);
                columnTaken[column] = risingTaken[row + column] = fallingTaken[row - column + 7] = false;
            }
        }
    }

    public static void main(String[] arguments) {
        for (int rounds = new Scanner(System.in).nextInt(); rounds > 0; rounds--) place(0);
        System.out.println(count);
    }
}
