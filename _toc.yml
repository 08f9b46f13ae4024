format: jb-book
root: chapters/intro
parts:
  - caption: Before you start
    chapters:
      - file: chapters/primer
  - caption: Rejection
    numbered: 1
    chapters:
      - file: chapters/01-conditional-rejection
        sections: [{file: exercises/01-conditional-rejection}]
      - file: chapters/02-regions
        sections: [{file: exercises/02-regions}]
      - file: chapters/03-negative-binomial
        sections: [{file: exercises/03-negative-binomial}]
  - caption: The conditional Bernoulli law
    numbered: 1
    chapters:
      - file: chapters/04-conditional-bernoulli
        sections: [{file: exercises/04-conditional-bernoulli}]
      - file: chapters/05-dynamic-programming
        sections: [{file: exercises/05-dynamic-programming}]
      - file: chapters/06-mcmc
        sections: [{file: exercises/06-mcmc}]
      - file: chapters/07-rqmc
        sections: [{file: exercises/07-rqmc}]
  - caption: Discrete sampling
    numbered: 1
    chapters:
      - file: chapters/08-binary-sampling
        sections: [{file: exercises/08-binary-sampling}]
  - caption: Couplings
    numbered: 1
    chapters:
      - file: chapters/09-coupling
        sections: [{file: exercises/09-coupling}]
      - file: chapters/10-coupled-rejection
        sections: [{file: exercises/10-coupled-rejection}]
      - file: chapters/11-coupled-chains
        sections: [{file: exercises/11-coupled-chains}]
  - caption: At work
    numbered: 1
    chapters:
      - file: chapters/12-survey-sampling
        sections: [{file: exercises/12-survey-sampling}]
      - file: chapters/13-methods-at-work
        sections: [{file: exercises/13-methods-at-work}]
  - caption: Labs, projects and a practice exam
    chapters:
      - file: exercises/lab1-sharing-at-random
      - file: exercises/lab2-a-leaked-exam
      - file: exercises/lab3-the-value-of-a-tip
      - file: exercises/lab4-football-draw
      - file: exercises/lab5-music-chart
      - file: exercises/lab6-speculative-decoding
      - file: exercises/project1-four-samplers
      - file: exercises/project2-two-couplings
      - file: exercises/project3-binary-sampling
      - file: exercises/exam1-practice-paper
      - file: chapters/lab-notes
  - caption: For instructors
    chapters:
      - file: chapters/teaching
      - file: chapters/teaching-first-homework
      - file: chapters/teaching-marking
      - file: chapters/teaching-returning-grades
      - file: chapters/teaching-classroom
      - file: chapters/teaching-own-book
      - file: chapters/teaching-writing-exercises
      - file: chapters/teaching-reference
      - file: chapters/syllabus
  - caption: Appendices
    chapters:
      - file: chapters/notation
      - file: chapters/glossary
      - file: chapters/running
      - file: chapters/api
      - file: chapters/sources
      - file: chapters/corrections
      - file: chapters/bibliography
