// Records what ANTLR 4.13 makes of the cases beside this file. In this folder, run
//
//     java -cp antlr-complete.jar _Record.java

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.antlr.v4.tool.Grammar;

class Record {
    static final BaseErrorListener STOP = new BaseErrorListener() {
        @Override
        public void syntaxError(Recognizer<?, ?> by, Object at, int line, int column, String message, RecognitionException cause) {
            throw new IllegalArgumentException(message);
        }
    };

    public static void main(String[] arguments) throws IOException {
        for (Path inputs : Files.newDirectoryStream(Path.of("."), "*.inputs")) {
            String name = inputs.getFileName().toString().replace(".inputs", "");
            Path folder = Files.createTempDirectory("record");
            Path main = copy(name + ".g4", folder), lexerFile = copy(name + ".lexer.g4", folder);
            copy(name + ".imported.g4", folder);
            Grammar lexer = lexerFile == null ? null : load(lexerFile), parser = load(main);
            List<String> lines = new ArrayList<>();
            for (String line : Files.readAllLines(inputs)) {
                String input = line.substring(line.indexOf('"') + 1, line.length() - 1).translateEscapes();
                lines.add(quoted(input) + " " + parse(lexer == null ? parser : lexer, parser, input));
            }
            Files.write(Path.of(name + ".recorded"), lines);
        }
    }

    /** ANTLR wants a file to have the name of its grammar. */
    static Path copy(String file, Path folder) throws IOException {
        if (!Files.exists(Path.of(file))) return null;
        String text = Files.readString(Path.of(file));
        return Files.writeString(folder.resolve(text.replaceFirst("(?s).*?grammar (\\w+);.*", "$1.g4")), text);
    }

    static Grammar load(Path file) {
        String folder = file.getParent().toString();
        Tool tool = new Tool(new String[] {"-lib", folder, "-o", folder});
        Grammar grammar = tool.createGrammar(tool.parseGrammar(file.toString()));
        grammar.fileName = file.toString();
        tool.process(grammar, true);
        if (tool.getNumErrors() > 0) throw new IllegalStateException("ANTLR refuses " + file);
        return grammar;
    }

    static String parse(Grammar lexerGrammar, Grammar parserGrammar, String input) {
        Lexer lexer = lexerGrammar.createLexerInterpreter(CharStreams.fromString(input));
        ParserInterpreter parser = parserGrammar.createParserInterpreter(new CommonTokenStream(lexer));
        for (Recognizer<?, ?> recognizer : List.of(lexer, parser)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(STOP);
        }
        try {
            return shape(parser.parse(0)).trim();
        } catch (IllegalArgumentException error) {
            return "error";
        }
    }

    static String shape(ParseTree tree) {
        if (tree instanceof TerminalNode leaf) {
            return leaf.getSymbol().getType() == Token.EOF ? "" : " " + quoted(leaf.getText());
        }
        StringBuilder children = new StringBuilder();
        for (int index = 0; index < tree.getChildCount(); index++) children.append(shape(tree.getChild(index)));
        return " (" + children.toString().trim() + ")";
    }

    static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
    }
}
