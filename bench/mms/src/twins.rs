//! Writes a long program twice, line for line: in MMS and in Java.

const LINES_PER_PROCEDURE: usize = 20;
/// A Java class has room for only so many constants, so the procedures come in groups.
const PROCEDURES_PER_GROUP: usize = 250;

pub struct Twins {
    pub mms: String,
    pub java: String,
}

/// About `lines` lines each. Every procedure is called, so that no compiler can drop one.
pub fn twins(lines: usize) -> Twins {
    let groups = 0..lines / (LINES_PER_PROCEDURE * PROCEDURES_PER_GROUP);
    let each_group = |text: fn(usize) -> String| groups.clone().map(text).collect::<String>();
    Twins {
        mms: format!(
            "program Big =\nbegin\nvar total: integer; var table: array[0:9] of integer;\n\
             {}{}out(total)\nend.\n",
            each_group(mms_group),
            each_group(|group| format!("group{group}();\n")),
        ),
        java: format!(
            "public class Big {{\nstatic int total; static int[] table = new int[10];\n{}\
             public static void main(String[] arguments) {{\n{}System.out.println(total);\n}}\n}}\n",
            each_group(java_group),
            each_group(|group| format!("Group{group}.run();\n")),
        ),
    }
}

fn each_procedure(group: usize, text: fn(usize) -> String) -> String {
    (group * PROCEDURES_PER_GROUP..).take(PROCEDURES_PER_GROUP).map(text).collect()
}

fn mms_group(group: usize) -> String {
    let calls = each_procedure(group, |n| format!("p{n}({n}, 0.5);\n"));
    format!("proc group{group}() = begin\n{}{calls}end;\n", each_procedure(group, mms_procedure))
}

fn java_group(group: usize) -> String {
    let calls = each_procedure(group, |n| format!("p{n}({n}, 0.5);\n"));
    let procedures = each_procedure(group, java_procedure);
    format!("static class Group{group} {{\n{procedures}static void run() {{ {calls}}} }}\n")
}

fn mms_procedure(n: usize) -> String {
    format!(
        "proc p{n}(seed: integer, scale: real) = begin
  var i: integer;
  var sum: integer;
  var mean: real;
  sum := seed * 31 + {n};
  while i < 10 do
    table[i] := table[i] + sum * (i + 1) - {n};
    if table[i] > sum and i <> 3 then
      sum := sum - table[9 - i] * 2
    else
      sum := sum + i * i
    fi;
    mean := mean + scale * sum / (i + 1);
    i := i + 1
  od;
  if mean < 0 or sum = {n} then sum := -sum fi;
  table[0] := sum - seed;
  total := total * 7 + sum
end;
"
    )
}

fn java_procedure(n: usize) -> String {
    format!(
        "static void p{n}(int seed, double scale) {{
  int i = 0;
  int sum = 0;
  double mean = 0;
  sum = seed * 31 + {n};
  while (i < 10) {{
    table[i] = table[i] + sum * (i + 1) - {n};
    if (table[i] > sum && i != 3) {{
      sum = sum - table[9 - i] * 2;
    }} else {{
      sum = sum + i * i;
    }}
    mean = mean + scale * sum / (i + 1);
    i = i + 1;
  }}
  if (mean < 0 || sum == {n}) sum = -sum;
  table[0] = sum - seed;
  total = total * 7 + sum;
}}
"
    )
}
