import java.io.IOException;
import java.io.InputStreamReader;
import java.io.StreamTokenizer;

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

    // A Scanner would take long to start.
    static final StreamTokenizer input = new StreamTokenizer(new InputStreamReader(System.in));

    static int readNumber() throws IOException {
        input.nextToken();
        return (int) input.nval;
    }

    public static void main(String[] arguments) throws IOException {
        for (int rounds = readNumber(); rounds > 0; rounds--) place(0);
        System.out.println(count);
    }
}
