# Writes the Stata files of this folder that come from haven.
table <- data.frame(day = as.Date("2021-03-01") + 0:5)
table$moment <- as.POSIXct("2021-03-01 16:30", tz = "UTC") + 86400 * 0:5
table$month <- structure(718:723, format.stata = "%tm")
table$week <- structure(3169:3174, format.stata = "%tw")
table$rate <- c(haven::tagged_na("a"), 1.5, -2.25, 3, 4, haven::tagged_na("z"))
table$income <- haven::labelled(c(10, 20, 99, 30, 40, 50), c(refused = 99))
table$sector <- factor(c("farm", "farm", "farm", "mill", "mill", "mill"))
for (version in c(12, 14)) {
  haven::write_dta(table, sprintf("haven-stata-%d.dta", version), version = version)
}
