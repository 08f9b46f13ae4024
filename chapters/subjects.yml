# What the index of subjects and the search cannot find in the pages themselves. They already have
# every term in bold, every titled result and algorithm, and the glossary with its other names.
# A page is given by the start of its name. The build fails if a line here is out of date.

# More subjects, each with the places that explain it. The main place comes first.
subjects:
  Ball, uniform point in a: chapters/02#further-topic-the-ball-in-many-dimensions
  Batch means: exercises/06#ex-06-batches
  Bayes’ rule: chapters/13#the-pumps-and-a-bayesian-model
  Births, the data on: chapters/13#the-births-and-the-logistic-model
  Cauchy law: exercises/10#ex-10-mirror
  Central limit theorem:
    - chapters/primer#monte-carlo-estimates-and-standard-errors
    - chapters/04#further-topic-the-central-limit-theorem-for-unequal-coins
  Choosing a sampler: [chapters/07#which-sampler-should-i-use, chapters/12#further-topic-a-guide-to-the-library-s-samplers]
  Cochran–Armitage trend test: chapters/13#the-normal-approximation
  Conditioning: chapters/01#the-rejection-algorithm
  Cosine region: chapters/02#the-region-under-a-cosine-curve
  Cost of rejection: [chapters/01#the-cost-of-rejection, chapters/03#the-rejection-theorem]
  Coupled Markov chains: chapters/11
  Exact logistic regression: chapters/13#an-exact-test-for-a-trend
  Fisher’s exact test: exercises/13#ex-13-six-patients
  Geometric law: [chapters/01#the-cost-of-rejection, chapters/03#the-negative-binomial-target-and-a-geometric-proposal]
  Hoeffding’s inequality: chapters/12#lem-count-window
  Koksma–Hlawka inequality: chapters/07#further-reading
  Latin hypercube: exercises/07#ex-07-latin-hypercube
  Logarithms, computing in: [chapters/primer#logarithms-and-underflow, chapters/05#the-table-in-logarithms]
  Normal approximation: [chapters/04#the-normal-approximation-and-the-cost-of-rejection, chapters/13#the-normal-approximation]
  Normal tail: [chapters/01#sampling-the-normal-tail-with-an-exponential-proposal, chapters/10#coupling-two-normal-tails]
  Optimal transport: [chapters/09#further-topic-optimal-transport-between-normal-laws, chapters/09#what-is-a-coupling]
  Picking one by one:
    - chapters/04#picking-coins-one-by-one-gives-the-wrong-law
    - chapters/12#why-picking-units-one-by-one-gives-a-biased-estimate
  Poisson approximation: chapters/09#further-topic-the-poisson-approximation-proved-by-coupling
  Polygon: chapters/02#further-topic-testing-whether-a-point-is-in-a-polygon
  Pump failures: chapters/13#the-pumps-and-a-bayesian-model
  Rare events: chapters/01#where-rejection-fails-rare-events
  Region, uniform point in a: chapters/02#uniform-points-in-a-region-by-rejection
  Rounding errors: [chapters/08#rounding-errors, chapters/01#further-topic-rounding-errors-in-the-far-tail]
  Semicircle: chapters/02#the-semicircle-three-algorithms
  Sen–Yates–Grundy variance: chapters/12#the-variance-of-the-estimate-the-senyatesgrundy-formula
  Stirling’s formula: chapters/03#further-topic-the-cost-when-there-are-many-successes
  Stratified sampling: exercises/07#ex-07-stratified
  Survey sampling: chapters/12
  Systematic sampling: exercises/12#ex-12-systematic
  Unbounded region: chapters/02#further-topic-uniform-points-in-an-unbounded-region
  Uniform point: [chapters/02#uniform-points-in-a-rectangle-or-a-box, chapters/02#uniform-points-in-a-region-by-rejection]
  Withholding solutions: chapters/teaching-own-book#withholding-solutions
  Zipf law: exercises/03#ex-03-zipf

# Other names for a subject: standard ones, and those of the five source documents.
other_names:
  Backward binary sampling: BBS
  Binary sampling: BS
  Central limit theorem: CLT
  Convergence: Ergodicity
  Cost of rejection: Expected number of proposals
  Crossing test: [Ray casting, Even–odd rule]
  Dynamic programming: DP
  Forward binary sampling: FBS
  Huffman’s tree: Huffman coding
  Importance sampling: Self-normalised importance sampling
  Inversion: [ITS, Inverse cdf method]
  Inversion by binary search: Binary-search ITS
  Inversion by linear search: [Naive ITS, Naive inversion]
  Logarithms, computing in: Log-sum-exp
  Metropolis–Hastings algorithm: MH
  Optimal transport: Wasserstein distance
  Picking one by one: Successive sampling
  Polygon: Pentagram
  Quasi-Monte Carlo: QMC
  Region, uniform point in a: Rejection sampling in arbitrary spaces
  Table sampler: Exact sampling algorithm
  Thorisson’s algorithm: Modified Thorisson algorithm
  Total variation distance: TV distance
  Unbiased MCMC: Debiasing

# Words in bold that need a fuller name in the index. An empty list leaves the word out.
bold_words:
  chapters/02 length: Length of a vector
  chapters/02 uniform on: Uniform law on a region
  chapters/03 heavy: Heavy tail
  chapters/05 still to be placed: []
  chapters/05 walk: Walk through the table
  chapters/06 converges: Convergence
  chapters/06 flow: Flow between states
  chapters/06 mixed: Mixing time
  chapters/06 run: Run of a Markov chain
  chapters/06 symmetric: Symmetric proposal
  chapters/07 additive: Additive statistic
  chapters/07 blocks: Block of a sequence
  chapters/08 cut: Cut of a node
  chapters/08 in parallel: Parallel computing
  chapters/08 leaves: Leaf
  chapters/08 levels: Level of a tree
  chapters/09 block: Block of work
  chapters/10 round: Round of coupled rejection
  chapters/11 shared: Shared coin
  chapters/12 certain: Certain unit
  chapters/12 count: Count of a node
  chapters/12 size: Size of a unit
  chapters/12 trim: Trimming
  chapters/12 window: Window of counts
  chapters/primer axes: Axis of an array
  chapters/primer binary: Binary notation
  chapters/primer power: Power of a matrix
  chapters/primer product: Product of a vector and a matrix
  chapters/primer shape: Shape of an array

# The book's words, each with single words that the search takes to mean the same.
synonyms:
  central limit theorem: CLT
  cost: [complexity, runtime]
  dynamic programming: DP
  law: distribution
  Metropolis Hastings: MH
  normal: Gaussian
  quasi Monte Carlo: QMC
  ring: annulus
  semicircle: [semidisc, semidisk]
  total variation: [TV, TVD]
  withhold: [hide, withheld]
