// The build puts the text of these files into the extension.

declare module "*.ordo" {
  const text: string;
  export default text;
}

declare module "*.css" {
  const text: string;
  export default text;
}
