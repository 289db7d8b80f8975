//! The options of `kl`, `cells` and `lusztig`, and the jobs that they describe.

use std::path::PathBuf;

use crate::{CellSide, Cells, Cosets, CoxeterGroup, Error, Field, KazhdanLusztig, Lusztig, ParabolicModule};
use clap::{Args, ValueEnum, ValueHint};

use super::messages::say;
use super::options::{Labels, MemoryLimit, TypeOptions, told};

#[derive(Args)]
struct CoxeterType {
    /// A type such as E6, H4, I2(7) or A2~, or the path of a .roots file
    #[arg(value_name = "TYPE", value_hint = ValueHint::FilePath)]
    name: String,
    #[command(flatten)]
    labelling: Labels,
}

#[derive(Args)]
pub struct KlOptions {
    #[command(flatten)]
    group: CoxeterType,
    /// The upper element: a word such as 2,1,3,2 or s2*s1*s3*s2, e, w0, or in type A a permutation such as perm:3412
    #[arg(long, value_name = "WORD", required_unless_present_any = ["all", "list"])]
    x: Option<String>,
    /// The lower element [default: every y below x]
    #[arg(long, value_name = "WORD", requires = "x")]
    y: Option<String>,
    /// Also give the R-polynomial of y and x
    #[arg(long, requires = "y", conflicts_with = "all")]
    r: bool,
    /// Also give their inverse polynomial Q
    #[arg(long, requires = "y", conflicts_with = "all")]
    inverse: bool,
    /// Compute every polynomial of a finite group, and sum them up
    #[arg(long, conflicts_with_all = ["x", "y"])]
    pub all: bool,
    /// With --all: list every pair with its polynomial, as text, csv or jsonl
    #[arg(long, requires = "all", conflicts_with_all = ["x", "y"])]
    pub list: bool,
    /// The nodes J; x and y must then be the shortest elements of their cosets
    #[arg(long, value_name = "N,…")]
    pub parabolic: Option<String>,
    /// On a coset that it fixes, C_s acts by v + 1/v in the spherical module, and by 0 in the other [default: spherical]
    #[arg(long, value_enum)]
    pub module: Option<ModuleName>,
    /// The left cosets are xW_J, and the right ones W_J x [default: right]
    #[arg(long, value_enum, value_name = "SIDE")]
    pub cosets: Option<CosetsName>,
    /// In type A: write elements as permutations, as is done if x or y is given as one
    #[arg(long)]
    pub one_line: bool,
    #[command(flatten)]
    memory: MemoryLimit,
}

#[derive(Args)]
#[command(mut_arg("name", |name| name.help("A finite type such as E6, H4 or I2(7), or the path of a .roots file")))]
pub struct CellsOptions {
    #[command(flatten)]
    group: CoxeterType,
    /// Which cells to find
    #[arg(long, value_enum, default_value_t)]
    side: SideName,
    /// In type A: write elements as permutations
    #[arg(long)]
    one_line: bool,
    #[command(flatten)]
    memory: MemoryLimit,
}

#[derive(Args)]
#[command(mut_arg("name", |name| name.help("An irreducible type such as F4, or the path of a .roots file")))]
pub struct LusztigOptions {
    #[command(flatten)]
    group: TypeOptions,
    /// Give the character, dimension and H¹ of one simple module, by a weight such as 'p-2,p-2'
    #[arg(long, value_name = "W,…", allow_hyphen_values = true, conflicts_with_all = ["sizes", "list"])]
    pub weight: Option<String>,
    /// Give only the sizes of B and B≤, and the greatest length
    #[arg(long)]
    pub sizes: bool,
    /// List B≤, with the weights and H¹ of B
    #[arg(long)]
    list: bool,
    /// Also evaluate at this prime, which is at least the Coxeter number
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    p: Option<String>,
    /// Keep the tables for H¹ in this folder, and resume from them; a finished run leaves its result there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub scratch: Option<PathBuf>,
    #[command(flatten)]
    memory: MemoryLimit,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ModuleName {
    Spherical,
    Antispherical,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CosetsName {
    Left,
    Right,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum SideName {
    #[default]
    Left,
    Right,
    TwoSided,
}

impl CoxeterType {
    fn load(&self) -> Result<CoxeterGroup, Error> {
        let group = CoxeterGroup::labelled(&self.name, self.labelling.get())?;
        group.messages().iter().for_each(|message| say(message));
        Ok(group)
    }
}

impl KlOptions {
    pub fn job<'a>(&self) -> Result<KazhdanLusztig<'a>, Error> {
        let group = self.group.load()?;
        let element =
            |text: &Option<String>| text.as_ref().map(|text| group.read_element(text).map(told)).transpose();
        let mut job = KazhdanLusztig::new(&group);
        job = match (element(&self.y)?, element(&self.x)?) {
            (Some(y), Some(x)) => job.pair(&y, &x),
            (None, Some(x)) => job.element(&x),
            (_, None) => job,
        };
        if let Some(nodes) = &self.parabolic {
            job = job.parabolic(&told(group.read_word(nodes)?));
        }
        job = job.module(match self.module {
            Some(ModuleName::Antispherical) => ParabolicModule::Antispherical,
            Some(ModuleName::Spherical) | None => ParabolicModule::Spherical,
        });
        job = job.cosets(match self.cosets {
            Some(CosetsName::Left) => Cosets::Left,
            Some(CosetsName::Right) | None => Cosets::Right,
        });
        let has_permutation = self.x.iter().chain(&self.y).any(|text| text.trim().starts_with("perm:"));
        job = job.one_line(self.one_line || has_permutation);
        job = job.r_polynomial(self.r).inverse(self.inverse).list(self.list);
        Ok(self.memory.bytes.into_iter().fold(job, KazhdanLusztig::memory))
    }
}

impl CellsOptions {
    pub fn job(&self) -> Result<Cells, Error> {
        let job = Cells::new(&self.group.load()?).one_line(self.one_line).side(match self.side {
            SideName::Left => CellSide::Left,
            SideName::Right => CellSide::Right,
            SideName::TwoSided => CellSide::TwoSided,
        });
        Ok(self.memory.bytes.into_iter().fold(job, Cells::memory))
    }
}

impl LusztigOptions {
    pub fn job<'a>(&self) -> Result<Lusztig<'a>, Error> {
        let (system, field) =
            (self.group.load()?, self.p.as_deref().map(Field::of_characteristic).transpose()?);
        let mut job =
            Lusztig::new(&system).field(field.unwrap_or_default()).sizes(self.sizes).list(self.list);
        job = self.weight.iter().fold(job, |job, weight| job.weight(weight));
        job = self.scratch.iter().fold(job, Lusztig::scratch);
        Ok(self.memory.bytes.into_iter().fold(job, Lusztig::memory))
    }
}
