"""From one student's submission to a result. `docs/grading.md` explains the design.

Before a class is graded:

- `scanning` reads every file once, and `issued` decides which exercises and points were handed out.
- `model_answers` checks that the hidden tests pass on the book's own answers.

For each student, `grade_submission` directs the work:

1. `submitted_files` lists the files to read.
2. `student_notebook` finds each exercise's cells in a notebook. It uses `placement`, which compares
   the cells with the `handout` of today and of earlier `releases`.
3. `grade_notebook` looks for `written` answers, and `judging` tests the `programs` that may hold
   the code. After a failure, it tries the `given_checks` too.
4. `runner` sends each test to a `worker` process, which runs in a `sandbox`.
5. `combining` makes one of the `results` from all the student's notebooks.
"""
